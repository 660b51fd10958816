#include "verification/inference/moves.hpp"

#include <algorithm>
#include <cmath>

#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

/// The root mean square radius, in supports. Kernels of equal width give nearly equal sums.
double width_of(KernelKind kernel, int dim) {
  constexpr int steps = 40;
  const Radial w(Radial::Kind::value, kernel, dim);
  double volume = 0;
  double moment = 0;
  for (int k = 0; k < steps; ++k) {
    const double u = (k + 0.5) / steps;
    const double shell = std::pow(u, dim - 1) * w(u);
    volume += shell;
    moment += shell * u * u;
  }
  return std::sqrt(moment / volume);
}

void add_kernels(std::vector<Formula>& all, const Formula& formula, int dim) {
  const Radial::Kind kind = formula.uses_slope() ? Radial::Kind::slope : Radial::Kind::value;
  const double width = formula.support * width_of(formula.radial.kernel(), dim);
  for (const KernelKind kernel : single_kernels()) {
    Formula other = formula;
    other.cutoff = 1;
    other.radial = Radial(kind, kernel, dim);
    if (!formula.radial.is(kernel) || formula.radial.kind() != kind) {
      all.push_back(other);
      all.push_back(other);
      all.back().support = width / width_of(kernel, dim);
    }
    // The quadratic kernel is the spiky one's slope.
    if (!formula.is_force() || kernel == KernelKind::quadratic) continue;
    other.radial = Radial(Radial::Kind::value_as_slope, kernel, dim);
    all.push_back(other);
  }
}

void add_cutoffs(std::vector<Formula>& all, const Formula& formula) {
  for (const double cutoff : {1.0, 0.5, 2.0 / 3, 1.0 / 3, 5.0 / 6, endless_cutoff, 4.0 / 3}) {
    if (cutoff == formula.cutoff || (cutoff > 1 && !formula.radial.is(KernelKind::gaussian))) {
      continue;
    }
    all.push_back(formula);
    all.back().cutoff = cutoff;
  }
}

void add_density_forms(std::vector<Formula>& all, const Dump& dump, const Formula& formula) {
  for (const PortDensity form : {PortDensity::summed, PortDensity::number, PortDensity::shepard}) {
    if (form == PortDensity::shepard && !formula.radial.is_named()) continue;
    if (form == formula.density_form || (form == PortDensity::number && !dump.masses_vary))
      continue;
    all.push_back(formula);
    all.back().density_form = form;
  }
}

double typical_density(const Evidence& evidence) {
  std::vector<double> densities;
  for (const Index i : evidence.particles()) densities.push_back(evidence.dump().density[i]);
  return percentile(densities, 0.75);
}

void add_wall_pressures(std::vector<Candidate>& all, const Evidence& evidence, Formula formula) {
  WallTerms& walls = formula.walls;
  const auto add = [&](const Freedom& freedom) { all.push_back({formula, freedom}); };
  walls = {walls.mass, walls.weight, walls.kernel};
  add({Free::mirrored_share});
  walls.density = typical_density(evidence);
  walls.mirrored_share = 1;
  add({Free::mirrored_share, Free::wall_density});
  walls = {walls.mass, walls.weight, walls.kernel, WallPressureForm::own};
  if (std::isfinite(evidence.dump().pressure[evidence.dump().fluid_count])) {
    add({});
    add({Free::wall_weight});
  }

  walls.pressure = WallPressureForm::extrapolated;
  walls.state_equation = find_state_equation(evidence.dump());
  if (walls.state_equation) add({Free::wall_gravity});
  walls.state_equation.reset();
  add({Free::wall_gravity});
  walls.density = typical_density(evidence);
  add({Free::wall_gravity, Free::wall_density});
}

}  // namespace

std::vector<Formula> other_force_forms(const Dump& dump, const Formula& formula) {
  const auto sample = spread_over(dump.fluid_count, 100'000);
  const bool has_tension =
      std::any_of(sample.begin(), sample.end(), [&](Index i) { return dump.pressure[i] < 0; });
  std::vector<Formula> all;
  for (const auto& [name, form] : force_form_names) {
    // These two differ from another form only by a factor, or only where masses do.
    const bool masses_differ = dump.masses_vary || formula.walls.weight != 1;
    if (form == ForceForm::product || (form == ForceForm::number && !masses_differ)) continue;
    for (const ForcePer per :
         {ForcePer::mass, ForcePer::volume, ForcePer::particle, ForcePer::mass_and_density}) {
      if (per == ForcePer::particle && !dump.masses_vary) continue;
      for (const bool clamps : {false, true}) {
        if (clamps && !has_tension) continue;
        Formula& other = all.emplace_back(formula);
        other.force_form = form;
        other.per = per;
        other.clamps_pressure = clamps;
        // The fit starts from these, and the new form may need others by many powers of ten.
        other.scale = 0;
        other.offset = {};
      }
    }
  }
  return all;
}

std::vector<Formula> other_sums(const Evidence& evidence, const Formula& formula) {
  const Dump& dump = evidence.dump();
  std::vector<Formula> all;
  if (formula.is_force()) all = other_force_forms(dump, formula);
  if (formula.field == DumpField::density) add_density_forms(all, dump, formula);
  if (formula.field == DumpField::density_change) {
    all.push_back(formula);
    all.back().by_volumes = !formula.by_volumes;
    all.push_back(formula);
    all.back().diffuses_into_walls = !formula.diffuses_into_walls;
  }
  if (formula.radial.is_named()) {
    add_kernels(all, formula, dump.dim);
    add_cutoffs(all, formula);
  }
  for (const Pairing pairing :
       {Pairing::own, Pairing::mean_length, Pairing::mean_kernel, Pairing::other, Pairing::each,
        Pairing::each_with_grad_h, Pairing::uniform}) {
    if (!dump.h_varies || pairing == formula.pairing) continue;
    if (pairing >= Pairing::each && !formula.is_force()) continue;
    all.push_back(formula);
    all.back().pairing = pairing;
  }
  return all;
}

std::vector<Candidate> other_periods(const Evidence& evidence, const Formula& formula) {
  const Dump& dump = evidence.dump();
  std::vector<std::vector<int>> choices(1);
  for (const int axis : dump.axes) {
    if (formula.period[axis] != 0 || dump.high[axis] - dump.low[axis] < formula.support) continue;
    choices[0].push_back(axis);
    choices.push_back({axis});
  }
  if (choices[0].size() < 2) choices.erase(choices.begin());
  std::vector<Candidate> all;
  for (const std::vector<int>& axes : choices) {
    // The gap across the seam is a spacing on a lattice, and next to nothing in disorder.
    for (const double gap : {0.6, 0.05, 1.0}) {
      all.push_back({formula, {Free::period}});
      for (const int axis : axes) {
        all.back().formula.period[axis] =
            dump.high[axis] - dump.low[axis] + gap * evidence.neighbours().spacing();
      }
    }
  }
  for (const int axis : dump.axes) {
    if (formula.period[axis] == 0) continue;
    all.push_back({formula});
    all.back().formula.period[axis] = 0;
  }
  return all;
}

Vec3d likely_period(const Evidence& evidence) {
  const Dump& dump = evidence.dump();
  const double spacing = evidence.neighbours().spacing();
  const std::vector<Index> sample = spread_over(dump.fluid_count, 20'000);
  Vec3d period;
  for (const int axis : dump.axes) {
    std::vector<double> at_low, at_high, inside;
    double mean = 0;
    double square = 0;
    for (const Index i : sample) {
      const double x = dump.position[i][axis] - dump.low[axis];
      const double from_high = dump.high[axis] - dump.position[i][axis];
      (x < 0.7 * spacing ? at_low : (from_high < 0.7 * spacing ? at_high : inside))
          .push_back(dump.density[i]);
      mean += x / static_cast<double>(sample.size());
      square += x * x / static_cast<double>(sample.size());
    }
    const double least = 0.95 * percentile(inside, 0.5);
    if (!(percentile(at_low, 0.5) > least && percentile(at_high, 0.5) > least)) continue;
    // Particles that fill a width L evenly have a variance of L^2 / 12, less a little on a lattice.
    const double extent = dump.high[axis] - dump.low[axis];
    period[axis] = std::clamp(std::sqrt(12 * (square - mean * mean) + spacing * spacing / 2),
                              extent, extent + spacing);
  }
  return period;
}

std::vector<Candidate> other_walls(const Evidence& evidence, const Formula& formula) {
  std::vector<Candidate> all;
  if (!evidence.dump().has_walls()) return all;
  std::set<WallMass> tried;
  for (const WallMass mass :
       {WallMass::none, formula.walls.mass, WallMass::fluid, WallMass::weighted}) {
    if (!tried.insert(mass).second) continue;
    Formula other = formula;
    other.walls.mass = mass;
    if (mass != formula.walls.mass) {
      const double cell = std::pow(evidence.neighbours().spacing(), evidence.dump().dim);
      other.walls.weight = mass == WallMass::weighted ? 1 / cell : 1;
    }
    if (mass == WallMass::none) {
      all.push_back({other});
    } else if (formula.is_force()) {
      add_wall_pressures(all, evidence, other);
      // Among equal masses these two forms are one, so only the walls tell them apart.
      if (other.force_form == ForceForm::symmetric && other.walls.weight != 1) {
        other.force_form = ForceForm::number;
        add_wall_pressures(all, evidence, other);
      }
    } else {
      all.push_back({other, {Free::wall_weight}});
    }
  }
  return all;
}

}  // namespace sphbench
