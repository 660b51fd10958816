#pragma once

// What a scene file asks to have measured and judged; docs/scene-files.md describes each kind.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "kernels/base/named.hpp"
#include "solvers/geometry/box.hpp"

namespace sphbench {

enum class ProbeKind {
  level,
  pressure,
  volume,
  centre,
  speed,
  pressure_slope,
  gap,
  cubeness,
  wavelength,
  steepness,
  body,
  tilt,
  submersion,
  penetration,
  missing_ids,
  velocity,
  strain,
  stress,
  temperature,
  conduction_error,
  pieces,
  mass,
  force,
  torque
};

/// Whether it reads what the fluid exerts on a solid or on the tank.
constexpr bool is_load(ProbeKind kind) {
  return kind == ProbeKind::force || kind == ProbeKind::torque;
}

/// Whether it needs a scene with solids or heat.
constexpr bool is_of_matter(ProbeKind kind) {
  using enum ProbeKind;
  return kind == strain || kind == stress || kind == temperature || kind == conduction_error ||
         kind == pieces || kind == mass;
}

inline constexpr auto probe_names =
    std::to_array<Named<ProbeKind>>({{"level", ProbeKind::level},
                                     {"pressure", ProbeKind::pressure},
                                     {"volume", ProbeKind::volume},
                                     {"centre", ProbeKind::centre},
                                     {"speed", ProbeKind::speed},
                                     {"pressure-slope", ProbeKind::pressure_slope},
                                     {"gap", ProbeKind::gap},
                                     {"cubeness", ProbeKind::cubeness},
                                     {"wavelength", ProbeKind::wavelength},
                                     {"steepness", ProbeKind::steepness},
                                     {"body", ProbeKind::body},
                                     {"tilt", ProbeKind::tilt},
                                     {"submersion", ProbeKind::submersion},
                                     {"penetration", ProbeKind::penetration},
                                     {"missing-ids", ProbeKind::missing_ids},
                                     {"velocity", ProbeKind::velocity},
                                     {"strain", ProbeKind::strain},
                                     {"stress", ProbeKind::stress},
                                     {"temperature", ProbeKind::temperature},
                                     {"conduction-error", ProbeKind::conduction_error},
                                     {"pieces", ProbeKind::pieces},
                                     {"mass", ProbeKind::mass},
                                     {"force", ProbeKind::force},
                                     {"torque", ProbeKind::torque}});

struct Probe {
  std::string name;
  ProbeKind kind = ProbeKind::speed;
  Vec3d at{};
  /// The particles that it sees: all, unless these say otherwise.
  std::optional<Box> region{};
  std::optional<std::size_t> material{};
  /// Among the solids that move.
  std::size_t body = 0;
  int axis = 1;
  /// A unit vector, along which levels are measured.
  Vec3d up{0, 1, 0};
  /// What bears a force or a torque, among all the scene's solids. Empty for the tank.
  std::optional<std::size_t> bearer{};
  /// A torque is taken about this, or else about the bearer's centre.
  std::optional<Vec3d> about{};
};

enum class Statistic { mean, highest, lowest, last, range, farthest };

inline constexpr std::array<Named<Statistic>, 6> statistic_names{
    {{"mean", Statistic::mean},
     {"highest", Statistic::highest},
     {"lowest", Statistic::lowest},
     {"last", Statistic::last},
     {"range", Statistic::range},
     {"farthest", Statistic::farthest}}};

/// One number from one series. Without a limit it is only reported.
struct SeriesCheck {
  std::string name, series;
  double from = 0, to = 1e300;
  Statistic statistic = Statistic::mean;
  /// The series is first set against expected + rate * time, or against another case's.
  /// With both, the result is this case's distance from what is expected, over the other's.
  std::optional<double> expected{};
  double rate = 0;
  std::string against{};
  bool relative = false, in_spacings = false;
  std::optional<double> at_most{}, at_least{};
  /// As Check::is_guard.
  bool is_guard = false;
  /// As in Check. Either may be empty.
  std::string measures{}, reason{};
};

/// A check that a method is known to miss.
struct KnownFailure {
  std::string check, cause;
  /// The worst value that the cause accounts for.
  double up_to = 0;
  /// Empty for all.
  std::vector<std::string> solvers{};
  /// The sizes at which it fails.
  double from_particles = 0, to_particles = 1e300;
};

}  // namespace sphbench
