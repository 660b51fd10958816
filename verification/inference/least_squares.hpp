#pragma once

#include <span>
#include <vector>

namespace sphbench {

/// An overdetermined system A x = b. Equations come in groups, one group for each particle.
class LinearSystem {
 public:
  LinearSystem(std::size_t groups, std::size_t group_size, std::size_t unknowns)
      : groups_(groups),
        group_size_(group_size),
        unknowns_(unknowns),
        matrix_(groups * group_size * unknowns),
        right_(groups * group_size) {}

  std::span<double> row(std::size_t group, std::size_t member) {
    return {&matrix_[(group * group_size_ + member) * unknowns_], unknowns_};
  }
  double& right(std::size_t group, std::size_t member) {
    return right_[group * group_size_ + member];
  }

  /// Least squares, with one weight for each group or none. An unknown that the equations do not
  /// determine is 0.
  std::vector<double> solve(std::span<const double> weights = {}) const;
  /// Follows the groups that fit best, so that up to two thirds may be outliers.
  std::vector<double> solve_robustly() const;
  /// The length of each group's residual.
  std::vector<double> residuals(std::span<const double> x) const;

 private:
  std::vector<double> reweighted_from(std::vector<double> x) const;

  std::size_t groups_, group_size_, unknowns_;
  std::vector<double> matrix_, right_;
};

/// An overdetermined system with few entries in each row, built row by row.
class SparseSystem {
 public:
  /// Entries in one place add up.
  void add(std::size_t column, double value) { entries_.push_back({right_.size(), column, value}); }
  void end_row(double right) { right_.push_back(right); }

  /// Least squares by conjugate gradients. What the equations do not determine stays as guessed.
  std::vector<double> solve_from(std::span<const double> guess, int most_iterations) const;
  /// The size of each row's residual.
  std::vector<double> residuals(std::span<const double> x) const;

 private:
  struct Entry {
    std::size_t row, column;
    double value;
  };
  std::vector<Entry> entries_;
  std::vector<double> right_;
};

/// The mean logarithm of relative errors: a few particles that fit exactly count for more than
/// many that nearly do. It is 0 for errors well below a float's rounding.
double log_loss(std::span<const double> relative_errors);

}  // namespace sphbench
