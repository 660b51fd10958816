#pragma once

#include <span>
#include <string_view>
#include <tuple>

#include "verification/passes/pass_rig.hpp"

namespace sphbench {

class TermSizes;

/// What the table's passes run with: typical values, exact in float.
namespace pass_parameters {
inline constexpr float stiffness = 1e6F, alpha_c = 8, nu = 0.0078125F, mu = 8;
inline constexpr float kappa = 0.75F, core = 0.0625F, omega = 0.5F;
inline constexpr int tait_exponent = 7;
}  // namespace pass_parameters

/// What the SIMD form of a pass must move and compute at the least, for the roofline.
struct PassCost {
  double bytes_per_pair, bytes_per_particle, flops_per_pair;
};

/// The pairs that make up a pass's work. With `fluid_from_walls` its results are at wall particles.
enum class Visits { fluid, walls_from_fluid, fluid_from_walls };

/// One row drives both the equivalence checks and the benchmarks, so whatever is timed was checked.
struct PassEntry {
  template <class Real>
  using Function = Tally (*)(PassRig<Real>&);
  using Functions = std::tuple<Function<float>, Function<double>>;

  std::string_view name;
  /// Reads the rig's inputs, and writes or adds to its `out`.
  Functions functions;
  /// The sum of the magnitudes of the terms behind one particle's output.
  double (*magnitude)(const TermSizes&);
  PassCost cost;
  /// A row that has to run first, or empty.
  std::string_view after{};
  bool needs_bonds = false;
  Visits visits = Visits::fluid;

  bool runs_at_walls() const { return visits == Visits::fluid_from_walls; }
  /// The index among the inputs of each particle that gets a result.
  template <class Real>
  const Field<Index>& ids_in(const PassRig<Real>& rig) const {
    return runs_at_walls() ? rig.walls.id : rig.id;
  }

  template <class Real>
  Tally run(PassRig<Real>& rig) const {
    return std::get<Function<Real>>(functions)(rig);
  }

  /// Runs the row named in `after`, and zeroes the output.
  template <class Real>
  void prepare(PassRig<Real>& rig) const;
};

template <class Run>
constexpr PassEntry::Functions in_both_precisions(Run run) {
  return {run, run};
}

/// The passes of one fluid between fixed walls, whose inputs port.h carries.
std::span<const PassEntry> core_passes();
std::span<const PassEntry> method_passes();
std::span<const PassEntry> solid_passes();
std::span<const PassEntry> accurate_passes();
std::span<const PassEntry> tension_passes();
std::span<const PassEntry> fused_passes();
std::span<const PassEntry> accurate_variants();
std::span<const PassEntry> fused_variants();
/// The core passes, and then all others.
std::span<const PassEntry> pass_table();
/// The table, and then its passes with other arguments. Those do the same work, and are not timed.
std::span<const PassEntry> checked_passes();

template <class Real>
void PassEntry::prepare(PassRig<Real>& rig) const {
  if (!after.empty()) {
    find_named(pass_table(), after, "pass").run(rig);
    rig.earlier_output = rig.out.x;
  }
  if (needs_bonds) rig.with_bonds();
  rig.out = VectorField<Real>(rig.out.size());
}

}  // namespace sphbench
