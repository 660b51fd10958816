// The rows of the pass table for solids and heat.

#include <array>
#include <cmath>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

using namespace pass_parameters;

/// Calls term(j, the bond's lever) for each bond of the particle, and sums.
template <class Term>
double over_bonds(const TermSizes& t, const Term& term) {
  const BondedRig<double>& bonded = *t.rig.bonded;
  const BondRows<double> rows = bonded.bonds.rows();
  double sum = 0;
  for (Index k = 0; k < rows.count[t.i]; ++k) {
    const std::size_t bond = k * rows.stride + t.i;
    const Index j = rows.other[bond];
    sum += term(j, bonded.bonds.volume(j) * rows.weight[bond] * length(rows.rest[bond]),
                length(rows.rest[bond]));
  }
  return sum;
}

// clang-format off
constexpr std::array solid_rows{
    // Its ten outputs are folded into three, with unequal factors so that a swap shows.
    PassEntry{"displacement-gradient",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          BondedRig<Real>& b = r.with_bonds();
          const Tally tally = r.run(DisplacementGradient<Real>{
              b.bonds.rows(), {b.points.data()},
              {r.out.write(), b.second_row.write(), b.third_row.write()}, b.stretch.data()});
          r.team.for_each_particle(r.id.size(), [out = r.out.write(), y = b.second_row.read(),
                                                 z = b.third_row.read(),
                                                 stretch = b.stretch.data()](std::size_t i) {
            out.add(i, Real{0.5} * y[i] + Real{0.25} * z[i] + Vec3<Real>{stretch[i], 0, 0});
          });
          return tally;
        }),
        [](const TermSizes& t) {
          return 2 * t.rig.bonded->stretch[t.i] +
                 over_bonds(t, [](Index /*j*/, double lever, double r) { return 2 * lever * r; });
        },
        {20, 56, 40}, "", true},
    PassEntry{"elastic-force",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          BondedRig<Real>& b = r.with_bonds();
          return r.run(ElasticForce<Real>{
              b.bonds.rows(), {{{b.stress[0].data()}, {b.stress[1].data()}, {b.stress[2].data()}}},
              r.out.write()});
        }),
        [](const TermSizes& t) {
          const auto size = [&](Index j) { return 2 * length(t.rig.velocity[j]); };
          return t.rig.bonded->bonds.volume(t.i) * over_bonds(t, [&](Index j, double lever, double /*r*/) {
            return lever * (size(t.i) + size(j));
          });
        },
        {20, 60, 25}, "", true},
    PassEntry{"bond-pull",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          BondedRig<Real>& b = r.with_bonds();
          return r.run(BondPull<Real>{b.bonds.rows(), {b.points.data()}, r.out.write()});
        }),
        [](const TermSizes& t) {
          const Bonds<double>& bonds = t.rig.bonded->bonds;
          return over_bonds(t, [&](Index j, double lever, double r) {
            const double now = length(t.rig.predicted_position[j] - t.rig.predicted_position[t.i]);
            return lever * (1 + bonds.volume(t.i) / bonds.volume(j)) * now / r;
          });
        },
        {8, 40, 11}, "", true},
    PassEntry{"kin-density",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(KinDensity<Real>{{r.solid_body.data(), r.first_position.read()}, r.out.x.data()});
        }),
        [](const TermSizes& t) { return t.densities(t.rig.position); },
        {2, 32, 28}},
    PassEntry{"kin-pressure",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(KinPressure<Real>{{r.solid_body.data(), r.first_position.read()}, r.pressure.data(),
                                         r.density.data(), r.mass_ratio.data(), r.out.write()});
        }),
        [](const TermSizes& t) {
          const auto k = [&](Index j) { return t.rig.pressure[j] / std::pow(t.rig.density[j], 2); };
          return t.gradients([&](Index j) { return k(t.i) + k(j); }, 0) / t.rig.mass_ratio[t.i];
        },
        {6, 64, 21}},
    PassEntry{"heat-diffusion",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(HeatDiffusion<Real>{r.pressure.data(), r.density.data(), nu, r.out.x.data()});
        }),
        [](const TermSizes& t) {
          const scalar::Kernel<scalar::Viscous, double> kernel(t.rig.conventions);
          const auto laplacian = [&](double r) { return kernel.laplacian(r); };
          return nu * t.rig.conventions.mass / t.rig.density[t.i] * t.over_fluid([&](Index j) {
            return std::abs(t.rig.pressure[j] - t.rig.pressure[t.i]) *
                   t.with_sensitivity(laplacian, t.distance(j));
          });
        },
        {2, 24, 18}},
};
// clang-format on

}  // namespace

std::span<const PassEntry> solid_passes() {
  return solid_rows;
}

}  // namespace sphbench
