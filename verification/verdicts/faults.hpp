#pragma once

// How a formula that was read off a dump differs from a sound one, or from the claims.

#include <functional>
#include <string>

#include "verification/inference/reading.hpp"
#include "verification/verdicts/claims.hpp"

namespace sphbench {

struct Fault {
  std::string code;
  /// Follows the field's name.
  std::string text;
  /// Makes the formula what it should have been, in this one respect.
  std::function<void(Formula&)> undo;
};

struct Judgement {
  std::vector<Fault> faults{};
  std::vector<std::string> warnings{};
  /// The mass that the field shows, where it shows one.
  std::optional<Approximate> mass{};
  /// Of a force over the rest density squared.
  std::optional<double> rest_density{};
};

/// A field's formula with its judgement, for the later fields to be held to.
struct KnownDensity {
  Formula formula;
  double resolution = 0;
  std::optional<Approximate> mass{};
  bool has_doubled_pairs = false;
};

/// Whether a fitted number is the claimed one, as far as the claim and the fit can tell.
bool meets(double found, const Approximate& claim, const Reading& reading);

/// `whose` names the source of the expected support: "the stated one", "the density's".
void judge_support(Judgement& judgement, const Reading& reading, const Approximate& support,
                   const char* whose);
/// The cutoff, the lag and the period, which all fields have alike.
void judge_pairs(Judgement& judgement, const Reading& reading, const Claims& claims,
                 std::optional<double> dt);
/// Comes last: any other fault would also make the walls look wrong.
void judge_walls(Judgement& judgement, const Reading& reading, const Claims& claims);

/// If a scale of `ratio` times the right one comes of typing pi or the kernel's constant to three
/// digits or more, adds a warning and returns true.
bool excuse_rounded_constant(Judgement& judgement, const Reading& reading, int dim, double ratio);
/// The factor by which a kernel's 3D constant makes a 2D sum too large.
double constant_of_3d_in_2d(const Formula& formula);
/// What a scale of `ratio` times the right one suggests, as a clause after a semicolon.
std::string scale_hint(double ratio, const Formula& formula, const Dump& dump);

// These may rewrite the reading's formula into another that gives the same values.
Judgement judge_density(Reading& reading, const Dump& dump, const Claims& claims,
                        std::optional<double> dt);
/// `lattice_mass` is a rough mass, from the density and the spacing.
Judgement judge_force(Reading& reading, const Dump& dump, const Claims& claims,
                      const std::optional<KnownDensity>& density, double lattice_mass,
                      std::optional<double> dt);
Judgement judge_counts(const Reading& reading, const Claims& claims,
                       const std::optional<KnownDensity>& density, std::optional<double> dt);

}  // namespace sphbench
