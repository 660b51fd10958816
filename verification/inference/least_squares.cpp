#include "verification/inference/least_squares.hpp"

// GCC sees uninitialised values in Eigen's vectorised code where there are none.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#define EIGEN_DONT_PARALLELIZE
#include <Eigen/IterativeLinearSolvers>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

namespace sphbench {

std::vector<double> LinearSystem::solve(std::span<const double> weights) const {
  const auto rows = static_cast<Eigen::Index>(right_.size());
  const auto columns = static_cast<Eigen::Index>(unknowns_);
  std::vector<double> x(unknowns_);
  if (rows == 0 || columns == 0) return x;
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  Eigen::MatrixXd a = Eigen::Map<const ByRows>(matrix_.data(), rows, columns);
  Eigen::VectorXd b = Eigen::Map<const Eigen::VectorXd>(right_.data(), rows);
  for (Eigen::Index r = 0; r < rows; ++r) {
    const double weight = weights.empty() ? 1 : weights[static_cast<std::size_t>(r) / group_size_];
    if (std::isfinite(weight * (a.row(r).sum() + b[r]))) {
      a.row(r) *= weight;
      b[r] *= weight;
    } else {
      a.row(r).setZero();
      b[r] = 0;
    }
  }
  // The unknowns come in any units, so the rank is judged on columns of equal length.
  const Eigen::VectorXd lengths = a.colwise().norm().cwiseMax(1e-150);
  for (Eigen::Index c = 0; c < columns; ++c) a.col(c) /= lengths[c];
  const Eigen::ColPivHouseholderQR<Eigen::Ref<Eigen::MatrixXd>> qr(a);
  Eigen::Map<Eigen::VectorXd>(x.data(), columns) = qr.solve(b).cwiseQuotient(lengths);
  for (double& value : x) value = std::isfinite(value) ? value : 0;
  return x;
}

std::vector<double> LinearSystem::residuals(std::span<const double> x) const {
  std::vector<double> lengths(groups_);
  for (std::size_t r = 0; r < right_.size(); ++r) {
    double residual = right_[r];
    for (std::size_t c = 0; c < unknowns_; ++c) residual -= matrix_[r * unknowns_ + c] * x[c];
    lengths[r / group_size_] += residual * residual;
  }
  for (double& value : lengths) value = std::isfinite(value) ? std::sqrt(value) : 1e30;
  return lengths;
}

std::vector<double> LinearSystem::reweighted_from(std::vector<double> x) const {
  constexpr int rounds = 5;
  for (int round = 0; round < rounds; ++round) {
    std::vector<double> weights = residuals(x);
    std::vector<double> sorted = weights;
    // With fewer groups than this in hand, any fit would look exact.
    const std::size_t rank =
        std::min(groups_ - 1, std::max(3 * groups_ / 10, 2 * unknowns_ / group_size_));
    std::nth_element(sorted.begin(), sorted.begin() + static_cast<std::ptrdiff_t>(rank),
                     sorted.end());
    const double width = std::max(2 * sorted[rank], 1e-14);
    // Geman and McClure's weights.
    for (double& weight : weights) weight = 1 / (1 + weight * weight / (width * width));
    x = solve(weights);
  }
  return x;
}

std::vector<double> LinearSystem::solve_robustly() const {
  std::vector<double> zero(unknowns_);
  if (groups_ == 0) return zero;
  const std::vector<double> plain = solve();
  return reweighted_from(log_loss(residuals(plain)) < log_loss(residuals(zero)) ? plain : zero);
}

std::vector<double> SparseSystem::solve_from(std::span<const double> guess,
                                             int most_iterations) const {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries_.size());
  for (const Entry& e : entries_) {
    triplets.emplace_back(static_cast<int>(e.row), static_cast<int>(e.column), e.value);
  }
  Eigen::SparseMatrix<double> a(std::ssize(right_), std::ssize(guess));
  a.setFromTriplets(triplets.begin(), triplets.end());
  Eigen::LeastSquaresConjugateGradient<Eigen::SparseMatrix<double>> solver(a);
  solver.setMaxIterations(most_iterations).setTolerance(1e-11);
  using Vector = Eigen::Map<const Eigen::VectorXd>;
  const Eigen::VectorXd x =
      solver.solveWithGuess(Vector(right_.data(), a.rows()), Vector(guess.data(), a.cols()));
  return {x.begin(), x.end()};
}

std::vector<double> SparseSystem::residuals(std::span<const double> x) const {
  std::vector<double> residuals = right_;
  for (const Entry& e : entries_) residuals[e.row] -= e.value * x[e.column];
  for (double& residual : residuals)
    residual = std::isnan(residual) ? INFINITY : std::abs(residual);
  return residuals;
}

double log_loss(std::span<const double> relative_errors) {
  constexpr double exact = 1e-9;
  double sum = 0;
  for (const double error : relative_errors) sum += std::log1p((error < 1e6 ? error : 1e6) / exact);
  return sum / static_cast<double>(std::max<std::size_t>(relative_errors.size(), 1));
}

}  // namespace sphbench
