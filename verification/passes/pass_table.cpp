#include "verification/passes/pass_table.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

using namespace pass_parameters;

template <class Real>
Relaxation<Real> relaxation(PassRig<Real>& r, const Field<Real>& diagonal) {
  return {r.advected_density.data(), diagonal.data(), omega, r.pressure.data(), r.out.x.data()};
}

double relaxed_size(const TermSizes& t, double diagonal, double a_p) {
  const double source = std::abs(t.rig.advected_density[t.i] - t.rig.conventions.rest_density);
  return t.rig.pressure[t.i] + (diagonal < 0 ? omega * (source + a_p) / -diagonal : 0);
}

double rate_size(const TermSizes& t, const VectorField<double>& u) {
  return t.gradients([&](Index j) { return length(u[t.i]) + length(u[j]); }, length(u[t.i]));
}

double relative_speed(const TermSizes& t, Index j) {
  return length(t.rig.velocity[t.i] - t.rig.velocity[j]);
}

/// Of the sum of m / rho_j (v_ij . x_ij) / (r^2 + softening^2) grad W.
double central_viscosity_size(const TermSizes& t, double softening) {
  return t.gradients(
      [&](Index j) {
        const double r = t.distance(j);
        const double rho = std::min(t.rig.density[j], t.rig.density[t.i]);
        return relative_speed(t, j) * r / (r * r + softening * softening) / rho;
      },
      0);
}

/// Of the sum of c_ij factor(j), for ISPH's coefficients.
template <class Factor>
double laplacian_size(const TermSizes& t, const Factor& factor) {
  const Conventions& c = t.rig.conventions;
  return t.gradients(
      [&](Index j) {
        const double r = t.distance(j);
        return factor(j) * 8 * c.rest_density *
               std::pow(t.rig.dt / (t.rig.density[t.i] + t.rig.density[j]), 2) * r /
               (r * r + c.support * c.support / 100);
      },
      0);
}

constexpr auto one = [](Index /*j*/) { return 1.0; };

/// Of a diagonal that is minus a square: twice its root, times the size of the root's terms.
double squared_gradients_size(const TermSizes& t, double diagonal) {
  return 2 * std::sqrt(-diagonal) * t.rig.dt / t.rig.density[t.i] * t.gradients(one, 1);
}

double isph_diagonal_size(const TermSizes& t, double diagonal) {
  return laplacian_size(t, one) + 2 * squared_gradients_size(t, diagonal);
}

double state_equation_size(const TermSizes& t) {
  const double ratio = t.rig.density[t.i] / t.rig.conventions.rest_density;
  return stiffness * (std::pow(ratio, tait_exponent) + 1);
}

double iisph_jacobi_size(const TermSizes& t) {
  const double a_p = t.rig.dt * t.rig.dt * rate_size(t, t.rig.acceleration);
  return relaxed_size(t, t.rig.diagonal[t.i], a_p);
}

// clang-format off
constexpr std::array table{
    PassEntry{"density",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(Density<Real>{r.out.x.data()});
        }),
        [](const TermSizes& t) { return t.densities(t.rig.position); },
        {6, 32, 33}},
    PassEntry{"equation-of-state",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(EquationOfState<Real>{r.density.data(), stiffness, tait_exponent,
                                             r.out.x.data()});
        }),
        state_equation_size,
        {0, 8, 0}},
    PassEntry{"pressure-acceleration",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(PressureAcceleration<Real>{r.pressure.data(), r.density.data(),
                                                  r.out.write()});
        }),
        [](const TermSizes& t) {
          const auto k = [&](Index j) { return t.rig.pressure[j] / std::pow(t.rig.density[j], 2); };
          return t.gradients([&](Index j) { return k(t.i) + k(j); }, k(t.i));
        },
        {6, 44, 8}},
    PassEntry{"artificial-viscosity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(ArtificialViscosity<Real>{r.velocity.read(), r.density.data(), alpha_c,
                                                 r.out.write()});
        }),
        [](const TermSizes& t) {
          const double h = t.rig.conventions.support / 2;
          return alpha_c * h * central_viscosity_size(t, h / 10);
        },
        {6, 52, 28}},
    PassEntry{"standard-viscosity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(StandardViscosity<Real>{r.velocity.read(), r.density.data(), nu,
                                               r.out.write()});
        }),
        [](const TermSizes& t) {
          return 10 * nu * central_viscosity_size(t, t.rig.conventions.support / 10);
        },
        {6, 52, 26}},
    PassEntry{"mueller-viscosity",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(MuellerViscosity<Real>{r.velocity.read(), r.density.data(), mu,
                                              r.out.write()});
        }),
        [](const TermSizes& t) {
          const scalar::Kernel<scalar::Viscous, double> kernel(t.rig.conventions);
          const auto laplacian = [&](double r) { return kernel.laplacian(r); };
          return mu * t.rig.conventions.mass / t.rig.density[t.i] * t.over_fluid([&](Index j) {
            return relative_speed(t, j) / t.rig.density[j] *
                   t.with_sensitivity(laplacian, t.distance(j));
          });
        },
        {2, 52, 23}},
    PassEntry{"cohesion",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(Cohesion<Real>{kappa, core, r.out.write()});
        }),
        [](const TermSizes& t) {
          return kappa * t.over_fluid([&](Index j) {
            return t.distance(j) * t.value(std::max<double>(t.distance(j), core));
          });
        },
        {2, 36, 24}},
    PassEntry{"predicted-density",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(PredictedDensity<Real>{r.predicted_position.read(), r.out.x.data()});
        }),
        [](const TermSizes& t) { return t.densities(t.rig.predicted_position); },
        {2, 16, 18}},
    PassEntry{"advected-density",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(AdvectedDensity<Real>{r.velocity.read(), r.density.data(), r.dt,
                                             r.out.x.data()});
        }),
        [](const TermSizes& t) {
          return t.rig.density[t.i] + t.rig.dt * rate_size(t, t.rig.velocity);
        },
        {6, 44, 8}},
    PassEntry{"iisph-diagonal",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(IisphDiagonal<Real>{r.density.data(), r.dt, r.out.x.data()});
        }),
        [](const TermSizes& t) { return squared_gradients_size(t, t.rig.out.x[t.i]); },
        {0, 24, 0}},
    PassEntry{"iisph-jacobi",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(IisphJacobi<Real>{r.acceleration.read(), r.dt, relaxation(r, r.diagonal)});
        }),
        iisph_jacobi_size,
        {6, 52, 8}},
    PassEntry{"isph-diagonal",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(IsphDiagonal<Real>{r.density.data(), r.dt, r.out.x.data()});
        }),
        [](const TermSizes& t) { return isph_diagonal_size(t, t.rig.out.x[t.i]); },
        {10, 32, 22}},
    PassEntry{"isph-jacobi",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(IsphJacobi<Real>{r.density.data(), r.dt, relaxation(r, r.earlier_output)});
        }),
        [](const TermSizes& t) {
          const auto pressures = [&](Index j) { return t.rig.pressure[t.i] + t.rig.pressure[j]; };
          const double diagonal = t.rig.earlier_output[t.i];
          // The diagonal is computed too, so its relative error scales the whole update.
          const double diagonal_error = diagonal < 0 ? isph_diagonal_size(t, diagonal) / -diagonal : 0;
          return relaxed_size(t, diagonal, laplacian_size(t, pressures)) +
                 diagonal_error * relaxed_size(t, diagonal, 0);
        },
        {6, 16, 2}, "isph-diagonal"},
    PassEntry{"colour-gradient",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(ColourGradient<Real>{r.density.data(), r.out.write()});
        }),
        [](const TermSizes& t) {
          return t.gradients([&](Index j) { return 1 / t.rig.density[j]; }, 0);
        },
        {6, 28, 8}},
    // Any field of vectors serves as the colour gradient.
    PassEntry{"colour-tension",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(ColourTension<Real>{r.velocity.read(), r.density.data(), kappa,
                                           r.out.write()});
        }),
        [](const TermSizes& t) {
          const auto stress = [&](Index j) {
            return kappa * length(t.rig.velocity[j]) / std::pow(t.rig.density[j], 2);
          };
          return t.gradients([&](Index j) { return stress(t.i) + stress(j); }, 0);
        },
        {6, 52, 26}},
};

constexpr std::array variants{
    PassEntry{"equation-of-state-unclamped",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(EquationOfState<Real>{r.density.data(), stiffness, tait_exponent,
                                             r.out.x.data(), std::numeric_limits<Real>::lowest()});
        }),
        state_equation_size, {}},
    PassEntry{"iisph-jacobi-unclamped",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          Relaxation<Real> unclamped = relaxation(r, r.diagonal);
          unclamped.least_pressure = std::numeric_limits<Real>::lowest();
          return r.run(IisphJacobi<Real>{r.acceleration.read(), r.dt, unclamped});
        }),
        iisph_jacobi_size, {}},
    PassEntry{"isph-diagonal-extrapolated",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(IsphDiagonal<Real>{r.density.data(), r.dt, r.out.x.data(), 1, true});
        }),
        [](const TermSizes& t) { return isph_diagonal_size(t, t.rig.out.x[t.i]); }, {}},
};
// clang-format on

}  // namespace

std::span<const PassEntry> core_passes() {
  return table;
}

std::span<const PassEntry> pass_table() {
  static const std::vector<PassEntry> all = [] {
    std::vector<PassEntry> rows(table.begin(), table.end());
    rows.insert(rows.end(), method_passes().begin(), method_passes().end());
    rows.insert(rows.end(), solid_passes().begin(), solid_passes().end());
    rows.insert(rows.end(), accurate_passes().begin(), accurate_passes().end());
    rows.insert(rows.end(), tension_passes().begin(), tension_passes().end());
    rows.insert(rows.end(), fused_passes().begin(), fused_passes().end());
    return rows;
  }();
  return all;
}

std::span<const PassEntry> checked_passes() {
  static const std::vector<PassEntry> all = [] {
    std::vector<PassEntry> rows(pass_table().begin(), pass_table().end());
    rows.insert(rows.end(), variants.begin(), variants.end());
    rows.insert(rows.end(), accurate_variants().begin(), accurate_variants().end());
    rows.insert(rows.end(), fused_variants().begin(), fused_variants().end());
    return rows;
  }();
  return all;
}

}  // namespace sphbench
