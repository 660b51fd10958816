#include "solvers/setup/local_frame.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/geometry/shapes.hpp"

namespace sphbench {
namespace {

// Nearer than either, a shift would gain under two bits, or bits that no result shows.
constexpr double far_in_sizes = 4, far_in_spacings = 256;

double largest_component(const Vec3d& v) {
  return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

/// Subtracts an origin, and rounds to the decimals that a double held there. 30001.6 then becomes
/// the very 1.6 of a scene at zero, and ties in sampling its walls fall the same way.
class Subtraction {
 public:
  explicit Subtraction(const Vec3d& origin)
      : origin_(origin),
        per_metre_(std::pow(10.0, 14 - std::ceil(std::log10(largest_component(origin))))) {}

  void operator()(Vec3d& x) const {
    for (int axis = 0; axis < 3; ++axis)
      x[axis] = std::round((x[axis] - origin_[axis]) * per_metre_) / per_metre_;
  }
  void operator()(Box& box) const {
    (*this)(box.low);
    (*this)(box.high);
  }
  void operator()(std::optional<Motion>& motion) const {
    if (motion && motion->pivot) (*this)(*motion->pivot);
  }

 private:
  Vec3d origin_;
  double per_metre_;
};

}  // namespace

Box extent_of(const Scene& scene) {
  std::optional<Box> box = scene.tank;
  const auto include = [&](const Vec3d& x) {
    if (!box) box = Box{x, x};
    box->include(x);
  };
  const double d = scene.conventions.spacing;
  const Vec3d half_cell{d / 2, d / 2, d / 2};
  for (const FluidBlock& block : scene.blocks) {
    include(block.first - half_cell);
    include(block.first - half_cell + d * block.count.as<double>());
  }
  for (const ParticleSet& set : scene.particle_sets)
    std::for_each(set.position.begin(), set.position.end(), include);
  for (const Emitter& emitter : scene.emitters) include(emitter.centre);
  for (const Solid& solid : scene.solids) {
    for (const Triangle& triangle : solid.triangles)
      std::for_each(triangle.begin(), triangle.end(), include);
  }
  return box.value_or(Box{});
}

Vec3d local_origin(const Scene& scene) {
  Box box = scene.tank ? *scene.tank : extent_of(scene);
  if (scene.conventions.dim == 2) box.low.z = box.high.z = 0;
  const double near = std::max(far_in_sizes * largest_component(box.size()),
                               far_in_spacings * scene.conventions.spacing);
  return largest_component(box.low) > near ? box.low : Vec3d{};
}

Scene measured_from(Scene scene, const Vec3d& origin) {
  if (origin == Vec3d{}) return scene;
  const Subtraction subtract(origin);
  if (scene.tank) subtract(*scene.tank);
  for (FluidBlock& block : scene.blocks) subtract(block.first);
  for (ParticleSet& set : scene.particle_sets)
    std::for_each(set.position.begin(), set.position.end(), subtract);
  for (Emitter& emitter : scene.emitters) {
    subtract(emitter.centre);
    subtract(emitter.motion);
  }
  for (Solid& solid : scene.solids) {
    for (Triangle& triangle : solid.triangles)
      std::for_each(triangle.begin(), triangle.end(), subtract);
    std::for_each(solid.dense_regions.begin(), solid.dense_regions.end(), subtract);
    subtract(solid.motion);
  }
  for (Heater& heater : scene.heaters) subtract(heater.region);
  return scene;
}

void translate(VectorField<double>& points, const Vec3d& shift) {
  if (shift == Vec3d{}) return;
  for (std::size_t i = 0; i < points.size(); ++i) points.set(i, points[i] + shift);
}

void translate(Particles& particles, const Vec3d& shift) {
  translate(particles.position, shift);
  if (particles.matter) translate(particles.matter->first_position, shift);
  if (particles.walls) translate(particles.walls->position, shift);
  for (BodyState& body : particles.bodies) {
    body.centre += shift;
    body.first_centre += shift;
  }
  particles.origin += shift;
}

double float_resolution(const InitialState& initial) {
  double furthest = 0;
  for (std::size_t i = 0; i < initial.position.size(); ++i)
    furthest = std::max(furthest, largest_component(initial.position[i]));
  furthest = initial.ranks().max(furthest);
  if (furthest == 0) return 0;
  return std::ldexp(std::numeric_limits<float>::epsilon(), std::ilogb(furthest));
}

}  // namespace sphbench
