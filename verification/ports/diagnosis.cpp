#include "verification/ports/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "verification/ports/outliers.hpp"

namespace sphbench {
namespace {

/// A set of faults to try together.
struct Candidate {
  KernelKind kernel;
  bool other_kernel, flipped_self, flipped_sign;
  Freedom freedom;

  int faults() const {
    return int{other_kernel} + int{flipped_self} + int{flipped_sign} + int{freedom.scale} +
           int{freedom.support} + int{freedom.lag};
  }
};

struct Explanation {
  Hypothesis hypothesis;
  Outliers outliers;
  int faults = 0;
};

/// Mueller's set has poly6's values and spiky's gradients, so it never needs a trial of its own.
KernelKind kernel_in_use(KernelKind kind, DumpField field) {
  if (kind != KernelKind::mueller) return kind;
  return field == DumpField::pressure_acceleration ? KernelKind::spiky : KernelKind::poly6;
}

std::vector<Candidate> candidates_for(const Evidence& evidence, const Hypothesis& stated,
                                      const DiagnosisHints& hints) {
  const bool is_count = evidence.field == DumpField::neighbours;
  const bool is_force = evidence.field == DumpField::pressure_acceleration;
  const bool moves =
      std::any_of(evidence.particles.begin(), evidence.particles.end(),
                  [](const Evidence::Particle& p) { return p.fastest_approach > 0; });
  std::vector<Candidate> candidates;
  for (const auto& kernel : kernel_names) {
    const bool other = kernel.value != kernel_in_use(stated.conventions.kernel, evidence.field);
    if (kernel.value == KernelKind::mueller || (other && is_count)) continue;
    for (int bits = 0; bits < 16; ++bits) {
      const bool flipped = (bits & 1) != 0;
      const Freedom freedom{(bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0};
      if ((freedom.lag && !moves) ||
          (is_count && (freedom.scale || (freedom.lag && !hints.lag && !hints.dt))))
        continue;
      candidates.push_back({other ? kernel.value : stated.conventions.kernel, other,
                            flipped && !is_force, flipped && is_force, freedom});
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.faults() < b.faults(); });
  return candidates;
}

std::optional<Explanation> try_candidate(const Evidence& evidence, Hypothesis start,
                                         const Candidate& candidate, const DiagnosisHints& hints) {
  start.conventions.kernel = candidate.kernel;
  start.self_as_usual = start.self_as_usual != candidate.flipped_self;
  start.scale = candidate.flipped_sign ? -1 : 1;
  if (candidate.freedom.lag) start.lag = hints.lag.value_or(hints.dt.value_or(start.lag));
  const Hypothesis fitted = fit(evidence, start, candidate.freedom);
  if ((fitted.scale < 0) != candidate.flipped_sign) return std::nullopt;
  const Outliers outliers = find_outliers(evidence, fitted);
  if (!outliers.explained()) return std::nullopt;
  return Explanation{
      fitted, outliers,
      candidate.faults() + int{outliers.at_walls > 0} + int{outliers.short_of_neighbours > 0}};
}

std::optional<Explanation> simplest_explanation(const Evidence& evidence, const Hypothesis& stated,
                                                const DiagnosisHints& hints) {
  std::optional<Explanation> best;
  for (const Candidate& candidate : candidates_for(evidence, stated, hints)) {
    if (best && candidate.faults() > best->faults) break;
    const std::optional<Explanation> found = try_candidate(evidence, stated, candidate, hints);
    const auto rank = [](const Explanation& e) {
      return std::tuple(e.faults, e.outliers.count, e.outliers.median_error);
    };
    if (found && (!best || rank(*found) < rank(*best))) best = found;
  }
  return best;
}

std::string scale_hint(double scale) {
  constexpr std::array<std::pair<double, const char*>, 3> known{
      {{0.8, "; SPlisHSPlasH gives a particle 0.8 of a lattice cell"},
       {std::numbers::pi / 6,
        "; that is the volume of a sphere of this radius, not of a lattice cell"},
       {8, "; that is a normalisation by half the support"}}};
  for (const auto& [factor, hint] : known) {
    if (std::abs(scale / factor - 1) < 1e-3) return hint;
  }
  return "; check the mass and the kernel's normalisation";
}

class Describer {
 public:
  Describer(const Evidence& evidence, const Hypothesis& stated, const Explanation& best)
      : evidence_(evidence), stated_(stated), found_(best.hypothesis), outliers_(best.outliers) {}

  std::vector<Finding> findings(const DiagnosisHints& hints) {
    describe_conventions();
    if (found_.lag != stated_.lag) {
      add(
          "stale-by-one-step", [&](Hypothesis& h) { h.lag = stated_.lag; },
          fmt::format("belongs to the positions of {:.5g} s earlier{}; --lag {:.5g} accepts that",
                      found_.lag,
                      hints.dt ? fmt::format(", {:.2f} steps", found_.lag / *hints.dt) : "",
                      found_.lag));
    }
    std::stable_sort(ranked_.begin(), ranked_.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    describe_outliers();
    std::vector<Finding> result;
    result.reserve(ranked_.size());
    for (const auto& entry : ranked_) result.push_back(entry.second);
    return result;
  }

 private:
  void describe_conventions() {
    const Conventions& found = found_.conventions;
    const Conventions& stated = stated_.conventions;
    const double scale = std::abs(found_.scale);
    if (found_.scale < 0) {
      add(
          "sign", [](Hypothesis& h) { h.scale = -h.scale; },
          "points the wrong way; the force is minus the sum, and grad W uses x_i - x_j");
    }
    if (scale != 1) {
      add(
          "scale-factor", [&](Hypothesis& h) { h.scale /= scale; },
          fmt::format("is {:.6g} times ours, as from a mass of {:.6g} kg{}", scale,
                      scale * stated.mass, scale_hint(scale)));
    }
    if (found.support != stated.support) {
      add(
          "support-radius", [&](Hypothesis& h) { h.conventions.support = stated.support; },
          fmt::format("has a support of {:.6g} m, {:.5g} times the stated one", found.support,
                      found.support / stated.support));
    }
    if (found.kernel != stated.kernel) {
      add(
          "wrong-kernel", [&](Hypothesis& h) { h.conventions.kernel = stated.kernel; },
          fmt::format("uses the {} kernel, not {}", name_of(kernel_names, found.kernel),
                      name_of(kernel_names, stated.kernel)));
    }
    if (found_.self_as_usual != stated_.self_as_usual) {
      add(
          "missing-self", [](Hypothesis& h) { h.self_as_usual = !h.self_as_usual; },
          evidence_.field == DumpField::neighbours
              ? "counts the particle itself, which ours leaves out"
              : "lacks the particle's own term, m W(0)");
    }
  }

  void describe_outliers() {
    const std::size_t examined = evidence_.particles.size();
    if (outliers_.short_of_neighbours > 0) {
      push("missed-neighbours", 0,
           fmt::format(
               "lacks neighbours at {} of {} particles examined{}; check the search's cell size, "
               "the cells that it visits, and any cap on the list",
               outliers_.short_of_neighbours, examined,
               evidence_.field == DumpField::neighbours
                   ? ""
                   : fmt::format(", at {} by exactly one or two pairs' terms",
                                 outliers_.identified)));
    }
    if (outliers_.at_walls > 0) {
      push("unseen-boundary", 0,
           fmt::format(
               "has a wall's share at {} of {} particles examined, all at the fluid's edge; give "
               "the walls with --scene or --boundary",
               outliers_.at_walls, examined));
    }
  }

  /// Ranks the fault by the error that returns when it alone is undone.
  template <class Undo>
  void add(const char* code, const Undo& undo, const std::string& text) {
    Hypothesis without = found_;
    undo(without);
    push(code, find_outliers(evidence_, without).median_error, text);
  }

  void push(const char* code, double effect, const std::string& text) {
    ranked_.emplace_back(
        effect,
        Finding{
            code,
            fmt::format(
                "{} {}. With every finding allowed for, the {}particles differ by at most {:.1e}",
                name_of(evidence_.field), text, outliers_.count > 0 ? "other " : "",
                outliers_.remaining_error)});
  }

  const Evidence& evidence_;
  const Hypothesis& stated_;
  const Hypothesis& found_;
  const Outliers& outliers_;
  std::vector<std::pair<double, Finding>> ranked_;
};

}  // namespace

std::string name_of(DumpField field) {
  if (field == DumpField::neighbours) return "neighbours";
  return field == DumpField::density ? "density" : "pressure-acceleration";
}

Diagnosis diagnose(const Evidence& evidence, const Hypothesis& stated,
                   const DiagnosisHints& hints) {
  if (const std::optional<Explanation> best = simplest_explanation(evidence, stated, hints);
      best && best->faults > 0) {
    return {Describer(evidence, stated, *best).findings(hints), best->hypothesis};
  }
  return {
      {{"unexplained",
        fmt::format(
            "{} fits no scale, support, kernel, self term, sign, lag, lost pairs or wall, alone "
            "or together. The median error is {:.1e}; see the worst particles and the plots",
            name_of(evidence.field), find_outliers(evidence, stated).median_error)}},
      stated};
}

}  // namespace sphbench
