// The rows of the pass table for the loops that fuse passes: one for each of their results.

#include <array>
#include <cmath>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

// Large enough that neither is lost in the rounding of the density itself.
constexpr float diffusivity = 4;
constexpr Vec3<float> resting_slope{16, -64, 32};

enum class Checked {
  sum,
  advanced_density,
  artificial_viscosity,
  standard_viscosity,
  pressure_force
};

template <class Real>
EitherViscosity<Real> viscosity_for(Checked result) {
  if (result == Checked::standard_viscosity) return {false, pass_parameters::nu};
  return {true, pass_parameters::alpha_c};
}

template <class Real>
Vectors<Real> unchecked(PassRig<Real>& r) {
  return {r.spare(2).data(), r.spare(3).data(), r.spare(3).data()};
}

template <Checked Result>
constexpr PassEntry::Functions loop = in_both_precisions([]<class Real>(PassRig<Real>& r) {
  constexpr bool is_force =
      Result == Checked::standard_viscosity || Result == Checked::artificial_viscosity;
  return r.run(ContinuityStep<Real>{
      .velocity = r.velocity.read(),
      .density = r.density.data(),
      .dt = r.dt,
      .diffusivity = diffusivity,
      .resting_slope = resting_slope.as<Real>(),
      .least_diffused_density = static_cast<Real>(r.conventions.rest_density),
      .viscosity = viscosity_for<Real>(Result),
      .summed_density = (Result == Checked::sum ? r.out.x : r.spare(0)).data(),
      .advanced_density = (Result == Checked::advanced_density ? r.out.x : r.spare(1)).data(),
      .viscous_acceleration = is_force ? r.out.write() : unchecked(r)});
});

template <Checked Result>
constexpr PassEntry::Functions force_loop = in_both_precisions([]<class Real>(PassRig<Real>& r) {
  constexpr bool is_pressure = Result == Checked::pressure_force;
  return r.run(ViscosityAndPressure<Real>{
      r.velocity.read(), r.density.data(), r.pressure.data(), viscosity_for<Real>(Result),
      is_pressure ? unchecked(r) : r.out.write(), is_pressure ? r.out.write() : unchecked(r)});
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

constexpr PassCost cost{6, 60, 64};
constexpr PassCost force_cost{6, 80, 35};

constexpr std::array fused_rows{
    PassEntry{"continuity-loop", loop<Checked::advanced_density>, advanced_density_size, cost},
    PassEntry{"force-loop", force_loop<Checked::pressure_force>,
              [](const TermSizes& t) { return size_in("pressure-acceleration", t); }, force_cost}};

constexpr std::array other_results{
    PassEntry{"continuity-loop-sum", loop<Checked::sum>,
              [](const TermSizes& t) { return size_in("density", t); }, cost},
    PassEntry{"continuity-loop-artificial", loop<Checked::artificial_viscosity>,
              [](const TermSizes& t) { return size_in("artificial-viscosity", t); }, cost},
    PassEntry{"continuity-loop-standard", loop<Checked::standard_viscosity>,
              [](const TermSizes& t) { return size_in("standard-viscosity", t); }, cost},
    PassEntry{"force-loop-artificial", force_loop<Checked::artificial_viscosity>,
              [](const TermSizes& t) { return size_in("artificial-viscosity", t); }, force_cost},
    PassEntry{"force-loop-standard", force_loop<Checked::standard_viscosity>,
              [](const TermSizes& t) { return size_in("standard-viscosity", t); }, force_cost}};

}  // namespace

std::span<const PassEntry> fused_passes() {
  return fused_rows;
}

std::span<const PassEntry> fused_variants() {
  return other_results;
}

}  // namespace sphbench
