// The rows of the pass table for extrapolated walls, their friction, density diffusion and
// shifting. The rig's pressure also serves as a viscosity, and its acceleration as a gradient.

#include <array>
#include <cmath>
#include <limits>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

constexpr float strength = 0.5F, gravity_share = 0.75F, diffusivity = 0.25F;
// Among a cloud's densities, so that some particles shift in full, some in part and some not.
constexpr float surface_fill = 0.96875F;

template <bool IsMixture, class Real>
const Real* mass_ratios(const PassRig<Real>& r) {
  return IsMixture ? r.mass_ratio.data() : nullptr;
}

template <bool IsMixture>
double mass_ratio(const TermSizes& t, Index j) {
  return IsMixture ? t.rig.mass_ratio[j] : 1;
}

/// Of a wall particle's mean of term(f) over the fluid. The weights' error scales the whole mean.
template <class Term>
double wall_mean_size(const TermSizes& t, const Term& term) {
  const auto w = [&](double r) { return scalar::kernel_value(t.rig.conventions, r); };
  const double weights =
      dry_fraction * w(0) + t.over_fluid([&](Index f) { return w(t.distance(f)); });
  const double mean = t.over_fluid([&](Index f) { return w(t.distance(f)) * term(f); }) / weights;
  return t.over_fluid([&](Index f) { return t.value(t.distance(f)) * (term(f) + mean); }) / weights;
}

/// Zero for a pair at one point, whose term is.
double per_distance(double r) {
  return r > 0 ? 1 / r : 0;
}

/// With mass ratios it is unclamped too.
template <bool IsMixture>
constexpr PassEntry wall_pressure_row(std::string_view name) {
  const auto run = []<class Real>(PassRig<Real>& r) {
    return r.run(WallPressure<Real>{
        r.pressure.data(), r.density.data(), mass_ratios<IsMixture>(r), r.walls.felt_gravity.read(),
        gravity_share, IsMixture ? std::numeric_limits<Real>::lowest() : 0, r.out.x.data()});
  };
  const auto size = [](const TermSizes& t) {
    const double g = gravity_share * length(t.rig.walls.felt_gravity[t.i]);
    return wall_mean_size(t, [&](Index f) {
      const double rho = t.rig.density[f];
      return (t.rig.pressure[f] + rho * mass_ratio<IsMixture>(t, f) * g * t.distance(f)) *
             std::pow(t.rig.conventions.rest_density / rho, 2);
    });
  };
  return {name, in_both_precisions(run), size, {2, 28, 27}, "", false, Visits::fluid_from_walls};
}

template <bool IsMixture>
constexpr PassEntry wall_force_row(std::string_view name) {
  const auto run = []<class Real>(PassRig<Real>& r) {
    return r.run(WallForce<Real>{r.walls.pressure.data(), mass_ratios<IsMixture>(r), strength,
                                 r.out.write()});
  };
  const auto size = [](const TermSizes& t) {
    const double rho_0 = t.rig.conventions.rest_density;
    return strength / (mass_ratio<IsMixture>(t, t.i) * rho_0 * rho_0) *
           t.wall_gradients(
               [&](Index b, double /*r*/) { return std::abs(t.rig.walls.pressure[b]); });
  };
  return {name, in_both_precisions(run), size, {2, 16, 24}, "", false, Visits::walls_from_fluid};
}

template <bool IsMixture>
constexpr PassEntry wall_friction_row(std::string_view name) {
  const auto run = []<class Real>(PassRig<Real>& r) {
    return r.run(WallFriction<Real>{r.velocity.read(), r.density.data(), r.pressure.data(),
                                    mass_ratios<IsMixture>(r), r.walls.velocity.read(),
                                    r.out.write()});
  };
  const auto size = [](const TermSizes& t) {
    const double inertia = t.rig.density[t.i] * mass_ratio<IsMixture>(t, t.i);
    return 2 * t.rig.pressure[t.i] / (inertia * t.rig.conventions.rest_density) *
           t.wall_gradients([&](Index b, double r) {
             return length(t.rig.velocity[t.i] - t.rig.walls.velocity[b]) * per_distance(r);
           });
  };
  return {name, in_both_precisions(run), size, {2, 28, 27}, "", false, Visits::walls_from_fluid};
}

double own_psi(const TermSizes& t) {
  return t.rig.neighbourhood.boundary().mass[t.i];
}

/// The gradient solves M g = s. So errors in s and in M g pass through the inverse, whose adjugate
/// is at most half the sum of M's squares.
double density_gradient_size(const TermSizes& t) {
  const Conventions& c = t.rig.conventions;
  constexpr double least = DensityGradient<double>::least_fill;
  Mat3d m;
  for (const Index j : t.fluid()) {
    const Vec3d x_ij = t.rig.position[t.i] - t.rig.position[j];
    const double r = length(x_ij);
    m +=
        outer(x_ij, -c.mass / c.rest_density * scalar::kernel_slope(c, r) * per_distance(r) * x_ij);
  }
  if (c.dim == 2) m.z.z = least;
  const double inverse_size = (dot(m.x, m.x) + dot(m.y, m.y) + dot(m.z, m.z)) / 2 /
                              std::max(determinant(m), least * least * least);
  const auto term = [&](Index j) {
    return std::abs(t.rig.density[j] - t.rig.density[t.i]) + t.distance(j) * length(t.rig.out[t.i]);
  };
  return inverse_size * t.gradients(term, 0) / c.rest_density;
}

/// The terms of the crowding, and the crowding times the terms of the share that is kept of it.
double shifting_size(const TermSizes& t) {
  const Conventions& c = t.rig.conventions;
  const double w_d = scalar::kernel_value(c, c.spacing);
  const double size_of_w_d = t.value(c.spacing);
  Vec3d crowding;
  double pushes = 0;
  const auto add_push = [&](const Vec3d& other, double mass) {
    const Vec3d x_ij = t.rig.position[t.i] - other;
    const double r = length(x_ij);
    const double closeness = scalar::kernel_value(c, r) / w_d;
    const double cube = closeness * closeness * closeness;
    const double slope = scalar::kernel_slope(c, r);
    crowding += mass * (1 + cube * closeness / 5) * slope * per_distance(r) * x_ij;
    pushes += mass * ((1 + cube * closeness / 5) * t.gradient(r) +
                      std::abs(slope) * cube * (t.value(r) + closeness * size_of_w_d) / w_d);
  };
  const Boundary<double>& walls = t.rig.neighbourhood.boundary();
  for (const Index j : t.fluid()) add_push(t.rig.position[j], c.mass);
  for (const Index b : t.boundary()) add_push(walls.position[b], walls.mass[b]);

  // A deficit is a difference of two numbers near 1, and has their rounding.
  const auto exposure = [&](Index j) {
    const double deficit = surface_fill - t.rig.density[j] / c.rest_density;
    if (deficit < -1e-6) return 0.0;
    return scalar::kernel_value(c, t.distance(j)) + std::abs(deficit) * t.value(t.distance(j));
  };
  const double share = c.mass / c.rest_density * (exposure(t.i) + t.over_fluid(exposure)) /
                       Shifting<double>::widest_exposure;
  return diffusivity / c.rest_density * (pushes + share * length(crowding));
}

// clang-format off
constexpr std::array accurate_rows{
    wall_pressure_row<false>("wall-pressure"),
    wall_force_row<false>("wall-force"),
    PassEntry{"wall-load",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(WallLoad<Real>{r.pressure.data(), r.density.data(), r.walls.pressure.data(),
                                      strength, r.out.write()});
        }),
        [](const TermSizes& t) {
          const double own = std::abs(t.rig.walls.pressure[t.i]) /
                             std::pow(t.rig.conventions.rest_density, 2);
          return strength * own_psi(t) * t.gradients([&](Index f) {
            return own + t.rig.pressure[f] / std::pow(t.rig.density[f], 2);
          }, 0);
        },
        {2, 32, 25}, "", false, Visits::fluid_from_walls},
    PassEntry{"wall-velocity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(WallVelocity<Real>{r.velocity.read(), r.walls.velocity.read(), r.out.write()});
        }),
        [](const TermSizes& t) {
          const Vec3d own = t.rig.walls.velocity[t.i];
          return length(own) +
                 wall_mean_size(t, [&](Index f) { return length(t.rig.velocity[f] - own); });
        },
        {2, 36, 27}, "", false, Visits::fluid_from_walls},
    wall_friction_row<false>("wall-friction"),
    PassEntry{"wall-drag",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(WallDrag<Real>{r.velocity.read(), r.density.data(), r.pressure.data(),
                                      r.walls.velocity.read(), r.out.write()});
        }),
        [](const TermSizes& t) {
          return 2 * own_psi(t) / t.rig.conventions.rest_density * t.gradients([&](Index f) {
            return t.rig.pressure[f] / t.rig.density[f] * per_distance(t.distance(f)) *
                   length(t.rig.velocity[f] - t.rig.walls.velocity[t.i]);
          }, 0);
        },
        {2, 40, 27}, "", false, Visits::fluid_from_walls},
    PassEntry{"density-gradient",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(DensityGradient<Real>{r.density.data(), r.out.write()});
        }),
        density_gradient_size,
        {6, 28, 25}},
    PassEntry{"density-diffusion",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(DensityDiffusion<Real>{r.density.data(), r.acceleration.read(), diffusivity,
                                              r.out.x.data()});
        }),
        [](const TermSizes& t) {
          const auto slope = [&](Index j) { return length(t.rig.acceleration[j]); };
          return diffusivity / t.rig.conventions.rest_density * t.gradients([&](Index j) {
            return 2 * std::abs(t.rig.density[j] - t.rig.density[t.i]) * per_distance(t.distance(j)) +
                   slope(t.i) + slope(j);
          }, 0);
        },
        {6, 32, 16}},
    PassEntry{"shifting",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          const auto spacing = static_cast<float>(r.conventions.spacing);
          return r.run(Shifting<Real>{r.density.data(), surface_fill, spacing, diffusivity,
                                      r.out.write()});
        }),
        shifting_size,
        {6, 28, 31}},
};
// clang-format on

constexpr std::array mixture_rows{wall_pressure_row<true>("wall-pressure-mixture"),
                                  wall_force_row<true>("wall-force-mixture"),
                                  wall_friction_row<true>("wall-friction-mixture")};

}  // namespace

std::span<const PassEntry> accurate_passes() {
  return accurate_rows;
}

std::span<const PassEntry> accurate_variants() {
  return mixture_rows;
}

}  // namespace sphbench
