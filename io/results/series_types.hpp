#pragma once

// What is known of each series that code records. A scene file's probes add their own.

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace sphbench {

enum class SeriesRole {
  /// A run records it without a probe, if it uses the method. Any scene file may check it, and no
  /// probe may take its name.
  standing,
  /// Only some scenes record it.
  occasional,
  /// It has no value for the earlier samples, so a run keeps only the last, as a measurement.
  measurement_only
};

/// How reports draw a series over time.
struct SeriesPlot {
  /// Null for no plot.
  const char* title = nullptr;
  double scale = 1;
  bool relative_to_start = false;
};

struct SeriesType {
  /// Its key in results.json.
  const char* name = "";
  /// What its checks and measurements state, as Check::unit. Empty where they state none.
  std::string_view unit{};
  SeriesRole role = SeriesRole::occasional;
  SeriesPlot plot{};
};

namespace series {

// clang-format off
inline constexpr SeriesType
    // Of every run.
    time{"time", "s"},
    steps{"steps", "", SeriesRole::standing},
    compression{"compression", "", SeriesRole::standing, {"mean compression (%)", 100}},
    volume{"volume", "", SeriesRole::standing, {"volume from positions (% of start)", 100, true}},
    centre_x{"centre_x", "", SeriesRole::standing},
    centre_y{"centre_y", "", SeriesRole::standing},
    centre_z{"centre_z", "", SeriesRole::standing},
    kinetic_energy{"kinetic_energy", "", SeriesRole::standing},
    energy{"energy", "", SeriesRole::standing, {"energy per mass (J/kg)"}},

    // The Figures that methods report about themselves.
    density_drift{"density-drift", "fraction", SeriesRole::standing},
    position_corrections{"position-corrections", "", SeriesRole::standing},
    long_steps{"long-steps", "fraction", SeriesRole::standing},
    active_particles{"active-particles", "fraction", SeriesRole::standing},
    passive_particles{"passive-particles", "fraction", SeriesRole::standing},
    spilled{"spilled"},
    unexplained_energy{"unexplained-energy", "fraction", SeriesRole::measurement_only},

    // The judges'.
    pressure_slope{"pressure_slope", "", SeriesRole::occasional, {"pressure slope / (rest density g)"}},
    surface{"surface", "m", SeriesRole::occasional, {"surface height (m)"}},
    outer_radius{"outer_radius", "", SeriesRole::occasional, {"outer radius / ideal sphere's"}},
    cubeness{"cubeness", "", SeriesRole::occasional, {"fourth harmonic (0 for a sphere)"}},
    front{"front", "m", SeriesRole::occasional, {"front position (m)"}},
    profile_error{"profile_error", "fraction", SeriesRole::occasional, {"worst error of the profile (% of U)", 100}},
    velocity_error{"velocity_error", "fraction"},
    mode_speed{"mode_speed", "m/s"},
    other_speed{"other_speed", "m/s", SeriesRole::occasional, {"RMS speed outside the exact mode (m/s)"}},
    // One series for each point, as u_profile[07].
    u_profile{"u_profile"}, v_profile{"v_profile"},
    momentum_x{"momentum_x", "m/s"}, momentum_y{"momentum_y", "m/s"}, momentum_z{"momentum_z", "m/s"},
    spin_x{"spin_x", "m^2/s"}, spin_y{"spin_y", "m^2/s"}, spin_z{"spin_z", "m^2/s"},
    toe{"toe", "m"}, column{"column", "m"},
    short_axis{"short_axis", "m"}, long_axis{"long_axis", "m"},
    drop_pressure{"drop_pressure", "Pa"}, elongation{"elongation", "fraction"}, tip{"tip", "m"};

/// Plots come in this order.
inline constexpr std::array all{
    time, steps, compression, volume, centre_x, centre_y, centre_z, kinetic_energy,
    density_drift, position_corrections, long_steps, active_particles, passive_particles, spilled,
    unexplained_energy, pressure_slope, surface, outer_radius, cubeness, front, energy,
    profile_error, velocity_error, mode_speed, other_speed, u_profile, v_profile,
    momentum_x, momentum_y, momentum_z, spin_x, spin_y, spin_z, toe, column, short_axis, long_axis,
    drop_pressure, elongation, tip};
// clang-format on

}  // namespace series

/// The defaults, with an empty name, for a series that has no row.
constexpr SeriesType series_type(std::string_view name) {
  for (const SeriesType& type : series::all) {
    if (type.name == name) return type;
  }
  return {};
}

inline std::vector<std::string> standing_series_names() {
  std::vector<std::string> names;
  for (const SeriesType& type : series::all) {
    if (type.role == SeriesRole::standing) names.emplace_back(type.name);
  }
  return names;
}

}  // namespace sphbench
