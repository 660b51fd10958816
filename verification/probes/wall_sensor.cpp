#include "verification/probes/wall_sensor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/geometry/images.hpp"
#include "verification/probes/measures.hpp"
#include "verification/probes/solid_load.hpp"

namespace sphbench {
namespace {

// In spacings. Single particles of a one-layer wall bear very uneven loads.
constexpr double patch_radius = 4;
// In spacings. A sensor is dry while the wall particles this near to its axis bear nothing.
constexpr double core_radius = 1;
// A particle that has more than this share of its area from another face is left out.
constexpr double tolerated_other_share = 0.1;
// A wall is thin if that leaves less than this share of the face's area.
constexpr double least_kept_share = 0.6;

/// Far enough for the patch's particles and for all that shares an element with them.
double reach_of(const Conventions& c) {
  return patch_radius * c.spacing + 2 * c.support;
}

}  // namespace

WallSensor::WallSensor(std::string name, const Scene& scene, const WettedSurface& surface,
                       const WallSite& site, double strength)
    : name_(std::move(name)),
      scene_(&scene),
      site_(site),
      strength_(strength),
      body_(site.moving_solid ? body_of(scene, *site.moving_solid) : std::nullopt),
      elements_(surface.around(site.at, reach_of(scene.conventions) - scene.conventions.support / 2,
                               site.moving_solid)) {
  tangents_[0] =
      scene.conventions.dim == 2 ? cross(site.normal, Vec3d{0, 0, 1}) : any_normal_to(site.normal);
  tangents_[1] = cross(site.normal, tangents_[0]);
}

Vec3d WallSensor::basis_at(const Vec3d& offset) const {
  const double d = scene_->conventions.spacing;
  return {1, dot(offset, tangents_[0]) / d, dot(offset, tangents_[1]) / d};
}

double WallSensor::window_at(const Vec3d& offset) const {
  const Vec3d along = basis_at(offset) / patch_radius;
  return std::pow(std::max(1 - along.y * along.y - along.z * along.z, 0.0), 2);
}

void WallSensor::gather(const VectorField<double>& position, const Field<Index>& solid) {
  const Conventions& c = scene_->conventions;
  const double reach = reach_of(c) + c.support / 2;
  const Box window{site_.at - Vec3d{reach, reach, reach}, site_.at + Vec3d{reach, reach, reach}};
  const Period period = scene_->period();
  std::vector<Vec3d> images;
  for (Index b = 0; b < solid.size(); ++b) {
    const bool moves = solid[b] != no_solid && scene_->solids[solid[b]].moves();
    if (site_.moving_solid ? solid[b] != *site_.moving_solid : moves) continue;
    images.clear();
    add_images(window, period, position[b], images);
    for (const Vec3d& x : images) {
      if (length(x - site_.at) < reach) particles_.push_back({b, x - site_.at});
    }
  }
  if (scene_->walls == WallModel::extrapolated) return;
  // Akinci's volumes.
  for (WallParticle& particle : particles_) {
    double number_density = 0;
    for (const WallParticle& other : particles_) {
      const double r = length(particle.offset - other.offset);
      if (r < c.support) number_density += scalar::kernel_value(c, r);
    }
    particle.volume = 1 / number_density;
  }
}

void WallSensor::share_out_areas() {
  const Conventions& c = scene_->conventions;
  std::vector<std::pair<WallParticle*, double>> shares;
  for (const SurfaceElement& element : elements_) {
    const Vec3d offset = element.centre - site_.at;
    const double facing = dot(element.normal, site_.normal);
    if (std::abs(facing) < 1e-9) continue;
    shares.clear();
    double total = 0;
    for (WallParticle& particle : particles_) {
      const Vec3d apart = particle.offset - offset;
      if (dot(apart, apart) >= c.support * c.support) continue;
      total +=
          shares.emplace_back(&particle, particle.volume * scalar::kernel_value(c, length(apart)))
              .second;
    }
    // A face that curves away is still the sensor's; a step above or below it is not.
    const double height = dot(offset, site_.normal);
    const bool is_own =
        facing > 0 && 2 * std::abs(height) < c.spacing + length(offset - height * site_.normal);
    for (const auto& [particle, share] : shares) {
      const double area = total > 0 ? facing * element.area * share / total : 0;
      (is_own ? particle->own_area : particle->other_area) += std::abs(area);
      (is_own ? particle->own_moments : particle->other_moments) += area * basis_at(offset);
    }
  }
}

// Moving least squares, with the particles' areas in place of points.
void WallSensor::weigh() {
  const auto is_shared = [](const WallParticle& particle) {
    return particle.other_area > tolerated_other_share * particle.own_area;
  };
  std::erase_if(particles_, [&](const WallParticle& particle) {
    return !(particle.own_area > 0 && window_at(particle.offset) > 0);
  });
  double area = 0;
  double kept = 0;
  for (const WallParticle& particle : particles_) {
    area += window_at(particle.offset) * particle.own_area;
    if (!is_shared(particle)) kept += window_at(particle.offset) * particle.own_area;
  }
  is_thin_ = !(kept > least_kept_share * area);
  if (!is_thin_) std::erase_if(particles_, is_shared);
  const auto basis_of = [&](const WallParticle& particle) {
    return window_at(particle.offset) / particle.own_area * particle.own_moments;
  };
  // A face that is too narrow to show a slope is taken to have none.
  Mat3d moments = Mat3d::diagonal(1e-3 * area);
  moments.x.x = 0;
  for (const WallParticle& particle : particles_) {
    moments += outer(particle.own_moments + (is_thin_ ? Vec3d{} : particle.other_moments),
                     basis_of(particle));
  }
  const Vec3d coefficients = inverse(moments) * Vec3d{1, 0, 0};
  for (WallParticle& particle : particles_) particle.weight = dot(coefficients, basis_of(particle));
}

void WallSensor::attach(const VectorField<double>& position, const Field<Index>& solid) {
  gather(position, solid);
  share_out_areas();
  elements_ = {};
  weigh();
}

double WallSensor::of(const VectorField<double>& load, const std::vector<BodyState>& poses) const {
  const Vec3d normal = body_ ? poses[*body_].rotation * site_.normal : site_.normal;
  double pressure = 0;
  bool is_wet = false;
  for (const WallParticle& particle : particles_) {
    const double push = -dot(load[particle.id], normal);
    const Vec3d along = basis_at(particle.offset);
    pressure += particle.weight * push;
    is_wet = is_wet || (push != 0 && std::hypot(along.y, along.z) < core_radius);
  }
  return is_wet ? pressure : 0;
}

/// The weighted normal force of Ihmsen (15) from a fluid particle whose m p / rho^2 is 1.
double WallSensor::push_of(const Vec3d& offset) const {
  const Conventions& c = scene_->conventions;
  double push = 0;
  for (const WallParticle& particle : particles_) {
    const Vec3d apart = offset - particle.offset;
    const double r = length(apart);
    const double in_front = dot(apart, site_.normal);
    if (r >= c.support || in_front <= 0) continue;
    push -= particle.weight * c.rest_density * particle.volume * scalar::kernel_slope(c, r) *
            in_front / r;
  }
  return strength_ * push;
}

// A thick wall carries the fluid's pressure on, as in WallPressure. One layer does not, so there
// the forces are summed anew.
double WallSensor::from_fluid(const Particles& particles) const {
  const Conventions& c = scene_->conventions;
  const BodyState pose = body_ ? particles.bodies[*body_] : BodyState{};
  const Vec3d at = pose.place_of(site_.at);
  const bool is_thick = scene_->walls == WallModel::extrapolated;
  const double reach = is_thick ? c.support : reach_of(c);
  const Box window{at - Vec3d{reach, reach, reach}, at + Vec3d{reach, reach, reach}};
  const Period period = scene_->period();
  double pushed = 0;
  double carried = 0;
  double weights = 0;
  std::vector<Vec3d> images;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    images.clear();
    add_images(window, period, particles.position[i], images);
    for (const Vec3d& x : images) {
      if (length(x - at) >= reach) continue;
      const Vec3d offset = transposed(pose.rotation) * (x - at);
      const double p = particles.pressure[i];
      if (!is_thick) pushed += c.mass * p / std::pow(particles.density[i], 2) * push_of(offset);
      if (length(offset) >= c.support || dot(offset, site_.normal) < -c.spacing / 4) continue;
      const double rho = c.rest_density * mass_ratio_of(*scene_, particles, i);
      const double weight = scalar::kernel_value(c, length(offset));
      carried += weight * (p + rho * dot(scene_->gravity, at - x));
      weights += weight;
    }
  }
  if (!(weights > 0)) return 0;
  return is_thick ? std::max(carried / weights, 0.0) : pushed;
}

}  // namespace sphbench
