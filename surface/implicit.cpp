#include "surface/implicit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/base/mat3.hpp"
#include "surface/lanes.hpp"

namespace sphbench::surface {
namespace {

constexpr double low_threshold = 0.4, high_threshold = 2;
// A point with this share of the bulk's kernel sum, and near its centre of mass, is in the fluid.
// The correction could say otherwise only where the fluid is many times compressed.
constexpr float deep_weight = 0.75F, deep_distance = 0.5F;

struct FlatFace {
  /// The kernel sum at a face of the fluid, and how far below it the centre of mass is.
  double weight, depth;
};

/// Of a lattice, half a spacing above its first layer, where its volume ends. Each layer is spread
/// evenly over its plane.
FlatFace flat_face(int dim) {
  // Integrating poly6 over a plane, or along a line, raises its power.
  const double power = 3 + (dim - 1) / 2.0;
  const double h = influence_radius;
  double weight = 0;
  double moment = 0;
  for (int layer = 0; layer + 0.5 < h; ++layer) {
    const double depth = layer + 0.5;
    const double share = std::pow(1 - depth * depth / (h * h), power);
    weight += share;
    moment += share * depth;
  }
  const double across = dim == 3 ? std::numbers::pi * h * h / 4 : 32 * h / 35;
  return {across * weight, moment / weight};
}

/// Of a symmetric matrix, from the trigonometric solution of its characteristic cubic.
double largest_eigenvalue_of(const Mat3d& a) {
  const double mean = diagonal_sum(a) / 3;
  const Mat3d b = a - Mat3d::diagonal(mean);
  const double spread = std::sqrt((dot(b.x, b.x) + dot(b.y, b.y) + dot(b.z, b.z)) / 6);
  if (spread < 1e-9) return mean;
  const double cosine = std::clamp(determinant(b) / (2 * spread * spread * spread), -1.0, 1.0);
  return mean + 2 * spread * std::cos(std::acos(cosine) / 3);
}

}  // namespace

double correction_factor(double largest_eigenvalue) {
  const double gamma = std::clamp(
      (high_threshold - largest_eigenvalue) / (high_threshold - low_threshold), 0.0, 1.0);
  return gamma * gamma * gamma - 3 * gamma * gamma + 3 * gamma;
}

void Row::select(std::span<const Vec3<float>> particles, float y, float z) {
  if (x_.size() < particles.size() + lane_count) {
    for (std::vector<float>* values : {&x_, &y_, &z_, &room_}) {
      values->resize(particles.size() + lane_count);
    }
  }
  std::size_t count = 0;
  for (const Vec3<float>& particle : particles) {
    const Vec3<float> u{particle.x, particle.y - y, particle.z - z};
    const float room = 1 - (u.y * u.y + u.z * u.z) * inverse_squared;
    x_[count] = u.x;
    y_[count] = u.y;
    z_[count] = u.z;
    room_[count] = room;
    count += room > 0 ? 1 : 0;
  }
  std::fill_n(&room_[count], lane_count, 0.0F);  // Spare lanes weigh nothing.
  count_ = count;
}

ImplicitFunction::ImplicitFunction(Form form, int dim, float ceiling)
    : form_(form), ceiling_(ceiling) {
  const FlatFace face = flat_face(dim);
  // Along a flat face the centre of mass keeps pace with the point, so the eigenvalue there is 1.
  radius_ = static_cast<float>(face.depth / (form == Form::corrected ? correction_factor(1) : 1));
  floor_ = static_cast<float>(-0.8 * face.depth);
  bulk_weight_ = static_cast<float>(2 * face.weight);
}

float ImplicitFunction::operator()(const Row& row, float x) const {
  // Thesis (6.21), from the point itself.
  Lanes weights{};
  Vec3<Lanes> moments;
  for (std::size_t j = 0; j < row.count_; j += lane_count) {
    const Vec3<Lanes> u{load_lanes(row.x_, j) - x, load_lanes(row.y_, j), load_lanes(row.z_, j)};
    const Lanes room = at_least(load_lanes(row.room_, j) - u.x * u.x * Row::inverse_squared, 0);
    const Lanes w = room * room * room;
    weights += w;
    moments += w * u;
  }
  const float weight = total(weights);
  // Beyond this the point is at the very edge of every particle's influence.
  if (weight < 1e-9F) return ceiling_;
  const Vec3<float> moment = total(moments);
  const float beyond = (radius_ + ceiling_) * weight;
  if (dot(moment, moment) >= beyond * beyond) return ceiling_;
  const Vec3<float> centre = moment / weight;
  const float distance = length(centre);

  double factor = 1;
  if (form_ == Form::corrected) {
    const bool is_deep = weight > deep_weight * bulk_weight_ && distance < deep_distance * radius_;
    factor = correction_factor(is_deep ? 1 : largest_eigenvalue(row, x, centre, weight));
  }
  return std::clamp(distance - radius_ * static_cast<float>(factor), floor_, ceiling_);
}

// The gradient of the centre of mass c is sum (u_j - c) (grad W_j)^T / sum W_j. Its symmetric part
// says how fast c follows the point, and unlike the whole it always has real eigenvalues.
double ImplicitFunction::largest_eigenvalue(const Row& row, float x, const Vec3<float>& centre,
                                            float weight) {
  Vec3<Lanes> slopes;
  Vec3<Lanes> squares;
  Vec3<Lanes> products;
  for (std::size_t j = 0; j < row.count_; j += lane_count) {
    const Vec3<Lanes> u{load_lanes(row.x_, j) - x, load_lanes(row.y_, j), load_lanes(row.z_, j)};
    const Lanes room = at_least(load_lanes(row.room_, j) - u.x * u.x * Row::inverse_squared, 0);
    const Vec3<Lanes> slope = (room * room) * u;
    slopes += slope;
    squares += {slope.x * u.x, slope.y * u.y, slope.z * u.z};
    products += {slope.y * u.z, slope.z * u.x, slope.x * u.y};
  }
  const Vec3d s = total(squares).as<double>();
  const Vec3d p = total(products).as<double>();
  const Mat3d shift = outer(centre.as<double>(), total(slopes).as<double>());
  const Mat3d moment{{s.x, p.z, p.y}, {p.z, s.y, p.x}, {p.y, p.x, s.z}};
  const double scale = 6.0 * Row::inverse_squared / weight;
  return largest_eigenvalue_of(scale * (moment - 0.5 * (shift + transposed(shift))));
}

}  // namespace sphbench::surface
