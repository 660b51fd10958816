#pragma once

// Thesis 6.3: a function that is negative inside the fluid. Lengths are in particle spacings.

#include <span>
#include <vector>

#include "kernels/base/vec3.hpp"

namespace sphbench::surface {

enum class Form {
  /// Thesis (6.20).
  corrected,
  /// Zhu and Bridson's, thesis (6.19).
  uncorrected
};

/// The thesis's ir. The kernel is poly6, as it is for the thesis's density.
inline constexpr float influence_radius = 2.5F;

/// Thesis (6.22) and (6.23), with the thresholds of its figure 6.9.
double correction_factor(double largest_eigenvalue);

/// The particles within the influence radius of a line along x, with y and z from that line.
class Row {
 public:
  void select(std::span<const Vec3<float>> particles, float y, float z);
  bool empty() const { return count_ == 0; }

 private:
  friend class ImplicitFunction;
  static constexpr float inverse_squared = 1 / (influence_radius * influence_radius);

  /// `room_` is 1 - q^2 at the particle's nearest point on the line.
  std::vector<float> x_, y_, z_, room_;
  std::size_t count_ = 0;
};

class ImplicitFunction {
 public:
  /// Values are cut off at `ceiling`, which saves the correction for points that are well outside.
  ImplicitFunction(Form form, int dim, float ceiling);

  /// At `x` along the row. Between floor() and ceiling().
  float operator()(const Row& row, float x) const;

  float floor() const { return floor_; }
  float ceiling() const { return ceiling_; }
  /// The thesis's R: the radius of the ball around an isolated particle.
  float particle_radius() const { return radius_; }

 private:
  static double largest_eigenvalue(const Row& row, float x, const Vec3<float>& centre,
                                   float weight);

  Form form_;
  float radius_, floor_, ceiling_, bulk_weight_;
};

}  // namespace sphbench::surface
