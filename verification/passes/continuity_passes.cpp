// The rows of the pass table for the loop of the continuity equation: one for each of its results.

#include <array>
#include <cmath>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

// Large enough that neither is lost in the rounding of the density itself.
constexpr float diffusivity = 4;
constexpr Vec3<float> resting_slope{16, -64, 32};

enum class Checked { sum, advanced_density, artificial_viscosity, standard_viscosity };

template <Checked Result>
constexpr PassEntry::Functions loop = in_both_precisions([]<class Real>(PassRig<Real>& r) {
  constexpr bool is_standard = Result == Checked::standard_viscosity;
  constexpr bool is_force = is_standard || Result == Checked::artificial_viscosity;
  return r.run(ContinuityStep<Real>{
      .velocity = r.velocity.read(),
      .density = r.density.data(),
      .dt = r.dt,
      .diffusivity = diffusivity,
      .resting_slope = resting_slope.as<Real>(),
      .is_artificial = !is_standard,
      .viscosity = is_standard ? pass_parameters::nu : pass_parameters::alpha_c,
      .summed_density = (Result == Checked::sum ? r.out.x : r.spare(0)).data(),
      .advanced_density = (Result == Checked::advanced_density ? r.out.x : r.spare(1)).data(),
      .viscous_acceleration =
          is_force ? r.out.write()
                   : Vectors<Real>{r.spare(2).data(), r.spare(3).data(), r.spare(3).data()}});
});

/// That of the separate pass.
double size_in(std::string_view row, const TermSizes& t) {
  return find_named(core_passes(), row, "pass").magnitude(t);
}

double advanced_density_size(const TermSizes& t) {
  const auto excess = [&](Index j) {
    const double r = t.distance(j);
    return (r > 0 ? std::abs(t.rig.density[t.i] - t.rig.density[j]) / r : 0) +
           length(resting_slope);
  };
  return size_in("advected-density", t) +
         t.rig.dt * 2 * diffusivity / t.rig.conventions.rest_density * t.gradients(excess, 0);
}

constexpr PassCost cost{6, 60, 63};

constexpr std::array continuity_rows{
    PassEntry{"continuity-loop", loop<Checked::advanced_density>, advanced_density_size, cost}};

constexpr std::array other_results{
    PassEntry{"continuity-loop-sum", loop<Checked::sum>,
              [](const TermSizes& t) { return size_in("density", t); }, cost},
    PassEntry{"continuity-loop-artificial", loop<Checked::artificial_viscosity>,
              [](const TermSizes& t) { return size_in("artificial-viscosity", t); }, cost},
    PassEntry{"continuity-loop-standard", loop<Checked::standard_viscosity>,
              [](const TermSizes& t) { return size_in("standard-viscosity", t); }, cost}};

}  // namespace

std::span<const PassEntry> continuity_passes() {
  return continuity_rows;
}

std::span<const PassEntry> continuity_variants() {
  return other_results;
}

}  // namespace sphbench
