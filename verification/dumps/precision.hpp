#pragma once

#include <string>

#include "kernels/base/field.hpp"

namespace sphbench {

/// How finely a file's numbers were stored, told from the numbers themselves.
class Precision {
 public:
  /// Full double precision.
  Precision() = default;
  explicit Precision(const VectorField<double>& values);

  /// The most by which a stored number of this size can differ from the one that was computed.
  double rounding(double size) const;
  /// No coarser than float, so nothing says that it was computed in double.
  bool may_be_float() const { return is_float_ || digits_ <= 9; }
  std::string describe() const;
  /// Of positions up to `far` from zero, when sizes are measured from a point within `near` of
  /// them.
  Precision seen_from_nearby(double far, double near) const;

 private:
  bool is_float_ = false, is_varied_ = true;
  int digits_ = 17;
  /// Of a fixed-point format; 0 if none shows.
  double last_place_ = 0;
};

}  // namespace sphbench
