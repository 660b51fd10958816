#pragma once

#include "io/particles/datasets/datasets.hpp"

namespace sphbench {

/// What shows that a group holds particles, from the surest sign to the weakest.
enum class GroupSign { named_positions, other_quantity, lone_table };

/// Datasets that stand side by side, read as one particle set.
class DatasetGroup {
 public:
  DatasetGroup(std::vector<Dataset> datasets, Columns columns);

  /// Finds the number of particles and of frames. False if the sign is absent.
  bool recognise(GroupSign sign);
  /// Empty unless the arrays have an axis of time.
  std::optional<std::size_t> frames() const { return frames_; }
  /// From a dataset named time or t, with a value for each frame.
  std::vector<double> times() const;
  void fill(std::size_t frame, ParticleTable& table) const;

 private:
  bool take_scalar(const Dataset& dataset);
  bool take_vectors(const Dataset& dataset);
  bool take_positions(const Dataset& dataset);
  bool take_lone_table();
  Columns with_own_names() const;
  bool is_passed_over(const Dataset& dataset) const;
  const Dataset* find(std::string_view name) const;

  std::vector<Dataset> datasets_;
  Columns columns_;
  std::size_t particles_ = 0;
  std::optional<std::size_t> frames_;
  /// Fortran, Julia and MATLAB store a row for each axis.
  bool is_transposed_ = false;
  /// The path of positions that have no such name.
  std::optional<std::string> points_;
};

}  // namespace sphbench
