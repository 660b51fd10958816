// The rows of the pass table for walls, mixtures, adaptive SPH and surfaces. Any of the rig's
// fields that is not negative serves as a viscosity or a colour, and any vectors as normals.

#include <array>
#include <cmath>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

using namespace pass_parameters;
// Among the lengths of the rig's velocities, so that some normals are trusted and some are not.
constexpr float trusted_length = 1;

double k_of(const TermSizes& t, Index j) {
  return t.rig.pressure[j] / std::pow(t.rig.density[j], 2);
}

/// Of the sum of m factor(j) W over the particle and its fluid neighbours.
template <class Factor>
double values(const TermSizes& t, const Factor& factor) {
  return t.rig.conventions.mass * (factor(t.i) * t.value(0) + t.over_fluid([&](Index j) {
           return factor(j) * t.value(t.distance(j));
         }));
}

double wall_values(const TermSizes& t) {
  return t.over_walls([&](double r, double psi) { return psi * t.value(r); });
}

double interface_tension_size(const TermSizes& t) {
  const auto volume = [&](Index j) {
    return std::min(length(t.rig.velocity[j]) / trusted_length, 1.0) / t.rig.density[j];
  };
  const auto w = [&](double r) {
    return t.rig.conventions.mass * scalar::kernel_value(t.rig.conventions, r);
  };
  const double weights =
      volume(t.i) * w(0) + t.over_fluid([&](Index j) { return volume(j) * w(t.distance(j)); });
  const double curvature = 2 * t.gradients(volume, 0) / weights;
  return kappa * curvature * length(t.rig.velocity[t.i]) /
         (t.rig.mass_ratio[t.i] * t.rig.density[t.i]);
}

// clang-format off
constexpr std::array method_rows{
    PassEntry{"body-gradient",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(BodyGradient<Real>{r.owner.data(), 1, r.out.write()});
        }),
        [](const TermSizes& t) { return t.gradients([](Index /*j*/) { return 0.0; }, 1); },
        {0, 0, 0}},
    PassEntry{"wall-penalty",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(WallPenalty<Real>{alpha_c, r.out.write()});
        }),
        [](const TermSizes& t) {
          // The shape is under 1, and its slope under 2 a support.
          return t.over_walls([](double r, double /*psi*/) { return 0.03 * alpha_c * alpha_c / r; });
        },
        {0, 0, 0}},
    PassEntry{"wall-correction",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          const auto reach = static_cast<float>(r.conventions.spacing);
          return r.run(WallCorrection<Real>{reach, r.out.write()});
        }),
        [](const TermSizes& t) { return t.rig.conventions.support; },
        {0, 0, 0}},
    PassEntry{"morris-viscosity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MorrisViscosity<Real>{r.velocity.read(), r.density.data(), nu, r.out.write()});
        }),
        [](const TermSizes& t) {
          return nu * t.gradients([&](Index j) {
            const double r = std::max(t.distance(j), coincident_fraction * t.rig.conventions.support);
            return (1 / t.rig.density[t.i] + 1 / t.rig.density[j]) / r *
                   length(t.rig.velocity[t.i] - t.rig.velocity[j]);
          }, 0);
        },
        {6, 40, 11}},
    PassEntry{"kernel-correction",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(KernelCorrection<Real>{r.density.data(), r.out.x.data()});
        }),
        [](const TermSizes& t) {
          const double sum = values(t, [&](Index j) { return 1 / t.rig.density[j]; }) +
                             wall_values(t) / t.rig.conventions.rest_density;
          return sum * std::pow(t.rig.out.x[t.i], 2);
        },
        {2, 20, 19}},
    PassEntry{"mueller-pressure",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MuellerPressure<Real>{r.pressure.data(), r.density.data(), r.out.write()});
        }),
        [](const TermSizes& t) {
          return t.gradients([&](Index j) { return k_of(t, t.i) + k_of(t, j); }, k_of(t, t.i));
        },
        {6, 44, 13}},
    PassEntry{"mixture-viscosity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MixtureViscosity<Real>{r.velocity.read(), r.density.data(),
                                              r.mass_ratio.data(), r.pressure.data(),
                                              r.out.write()});
        }),
        [](const TermSizes& t) {
          const scalar::Kernel<scalar::Viscous, double> kernel(t.rig.conventions);
          const auto laplacian = [&](double r) { return kernel.laplacian(r); };
          const double inertia = t.rig.density[t.i] * t.rig.mass_ratio[t.i];
          return t.rig.conventions.mass / inertia * t.over_fluid([&](Index j) {
            return (t.rig.pressure[t.i] + t.rig.pressure[j]) / 2 / t.rig.density[j] *
                   length(t.rig.velocity[t.i] - t.rig.velocity[j]) *
                   t.with_sensitivity(laplacian, t.distance(j));
          });
        },
        {2, 60, 25}},
    PassEntry{"mixture-diagonal",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MixtureDiagonal<Real>{r.density.data(), r.mass_ratio.data(), r.dt,
                                             r.out.x.data()});
        }),
        [](const TermSizes& t) {
          const auto root = [&](Index j) { return 1 / std::sqrt(t.rig.mass_ratio[j]); };
          return 2 * std::sqrt(-t.rig.out.x[t.i]) * t.rig.dt / t.rig.density[t.i] *
                 t.gradients([&](Index j) { return std::max(root(t.i), root(j)); }, root(t.i));
        },
        {6, 36, 13}},
    PassEntry{"mass-density",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MassDensity<Real>{r.mass_ratio.data(), r.out.x.data()});
        }),
        [](const TermSizes& t) {
          return values(t, [&](Index j) { return t.rig.mass_ratio[j] / t.rig.mass_ratio[t.i]; }) +
                 wall_values(t);
        },
        {2, 20, 19}},
    PassEntry{"mass-pressure",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MassPressure<Real>{r.pressure.data(), r.density.data(), r.mass_ratio.data(),
                                          r.out.write()});
        }),
        [](const TermSizes& t) {
          const Field<double>& ratio = t.rig.mass_ratio;
          const double own = k_of(t, t.i) / ratio[t.i];
          return t.gradients([&](Index j) {
            return own * std::max(ratio[j] / ratio[t.i], 1.0) + k_of(t, j) / ratio[j];
          }, own);
        },
        {6, 48, 14}},
    PassEntry{"smoothed-colour",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(SmoothedColour<Real>{r.mass_ratio.data(), r.density.data(),
                                            r.out.x.data()});
        }),
        [](const TermSizes& t) {
          return values(t, [&](Index j) { return 2 / t.rig.density[j]; });
        },
        {2, 24, 21}},
    PassEntry{"interface-normal",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(InterfaceNormal<Real>{r.mass_ratio.data(), r.density.data(), r.out.write()});
        }),
        [](const TermSizes& t) {
          return t.gradients([&](Index j) {
            return std::abs(t.rig.mass_ratio[j] - t.rig.mass_ratio[t.i]) / t.rig.density[j];
          }, 0);
        },
        {6, 32, 12}},
    PassEntry{"interface-tension",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(InterfaceTension<Real>{r.velocity.read(), r.density.data(),
                                              r.mass_ratio.data(), kappa, trusted_length,
                                              r.out.write()});
        }),
        interface_tension_size,
        {6, 56, 30}},
    PassEntry{"fastest-neighbour",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(FastestNeighbour<Real>{r.velocity.read(), r.out.x.data()});
        }),
        [](const TermSizes& t) { return t.rig.out.x[t.i]; },
        {2, 16, 1}},
    PassEntry{"surface-offset",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(SurfaceOffset<Real>{r.out.write()});
        }),
        [](const TermSizes& t) {
          const double h = t.rig.conventions.support;
          const auto share = [&](double r) {
            return std::clamp(SurfaceOffset<double>::edge_steepness * (1 - r * r / (h * h)), 0.0, 1.0);
          };
          const double count = 1 + t.over_fluid([&](Index j) { return share(t.distance(j)); });
          return t.over_fluid([&](Index j) {
            return t.distance(j) * t.with_sensitivity(share, t.distance(j));
          }) / count;
        },
        {2, 24, 18}},
};
// clang-format on

}  // namespace

std::span<const PassEntry> method_passes() {
  return method_rows;
}

}  // namespace sphbench
