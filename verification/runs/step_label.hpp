#pragma once

// Checks and benchmarks of whole steps exist under both presets, and share their names.

#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {

/// As "iisph" or "iisph-accurate".
inline std::string step_label(const SolverSettings& settings, Preset preset) {
  return label_of(settings) +
         (preset == Preset::published ? "" : '-' + name_of(preset_names, preset));
}

inline bool takes_accurate_preset(SolverSettings settings) {
  Scene scene;
  apply_preset(Preset::accurate, scene);
  apply_preset(Preset::accurate, settings);
  return refusal(scene, settings).empty();
}

}  // namespace sphbench
