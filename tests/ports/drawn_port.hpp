#pragma once

// An SPH code drawn at random. It shares no arithmetic with the code under test: its kernels are
// normalised by quadrature and differentiated numerically.

#include <string>

#include "kernels/base/random.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench::test {

enum class Digits { all, of_float, nine, seven };
enum class Edge { free, periodic, wall_rows, wall_file };

enum class Slip {
  none,
  sign,
  force_scale,
  density_scale,
  missing_self,
  self_term,
  doubled_pairs,
  lost_pairs,
  other_slope,
  kernel_for_slope,
  force_support,
  stale,
  per_volume,
  gravity,
  stated_kernel,
  stated_support,
  count
};

struct DrawnPort {
  DrawnPort(std::uint64_t seed, Slip planted);

  Validation validated() const;
  /// The finding that names the slip.
  std::string code() const;
  std::string describe() const;

  std::uint64_t seed;
  Slip slip;
  int dim;
  KernelKind kernel;
  ForceForm force_form;
  PortDensity density_form;
  Digits digits;
  Edge edge;
  WallMass wall_mass;
  WallPressureForm wall_pressure;
  double spacing, support, rest_density, mass, jitter, mirrored_share;
  bool clamps, masses_vary, lengths_vary, is_stated;
};

}  // namespace sphbench::test
