#pragma once

// The one number that says how far a run is from theory or data.

#include <optional>
#include <string>

#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {

/// Of a run that `scene` has judged: the judge's own, or else the worst of the file's checks with
/// `expected`. A `chosen` check takes their place. It is named after its source, and has no limit.
std::optional<Check> theory_error_of(const BuiltinScene& scene, const RunRecord& run,
                                     const std::string& chosen);

/// The same before any run, and so without a value. Throws InputError for an unknown choice.
std::optional<Check> planned_theory_error(const BuiltinScene& scene, const Scene& laid_out,
                                          const std::string& chosen);

/// Says that the scene called `name` has no theory, and which have.
std::string lack_of_theory(const std::string& name, const BuiltinScene* whole);

}  // namespace sphbench
