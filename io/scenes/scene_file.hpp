#pragma once

// sphbench's own scene format; docs/scene-files.md lists the keys.

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/scenes/probe_plan.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Each case is a whole run under every solver, and holds a copy of the file.
inline constexpr std::size_t max_cases = 64;
inline constexpr int scene_format = 1;
inline constexpr const char* scene_format_key = "sphbench_scene";

/// A size by count: the spacing divides `length`, and gives the nearest number of particles.
struct CountedSize {
  double length = 0;
  std::size_t particles = 0, full_particles = 0;
};

/// All that a case says besides its physics.
struct ScenePlan {
  /// Empty for a file without cases.
  std::string name;
  double spacing = 0, full_spacing = 0;
  /// With it, those spacings serve only to read the file.
  std::optional<CountedSize> size;
  bool any_dim = false;
  /// The quick tier leaves it out, even if the scene is asked for by name.
  bool full_only = false;
  /// Empty for every solver that can run it. `quick` are those of the whole quick tier.
  std::vector<std::string> solvers, quick;
  std::vector<Probe> probes;
  std::vector<SeriesCheck> checks;
  std::vector<KnownFailure> known_failures;
  /// The Judge whose measurements and checks apply too.
  std::string judge;
  bool judge_finishes = false;
  /// It is shown for comparison, and may leak or blow up.
  bool baseline = false;
  /// "speed", "pressure", "material", "temperature" or "stress"
  std::string colour;
  double samples = 100;
  /// Particle files hold positions, which no other spacing fits.
  bool fixed_spacing = false;
  std::string description;
};

/// A parsed scene file. Each of its cases can be laid out at any spacing.
class SceneDocument {
 public:
  /// `source` names the file in messages, and its folder is where meshes are looked for. Throws
  /// InputError for a fault in any case.
  SceneDocument(const std::string& text, const std::filesystem::path& source);

  const std::string& name() const { return name_; }
  const std::vector<ScenePlan>& plans() const { return plans_; }
  /// A `dim` of 0 is the file's own.
  Scene scene(std::size_t which, double spacing, int dim = 0) const;
  /// Applies what the case says for `settings.solver`.
  void configure(std::size_t which, SolverSettings& settings) const;

 private:
  struct Parsed;
  std::shared_ptr<Parsed> parsed_;
  std::string name_;
  std::vector<ScenePlan> plans_;
};

/// The file's text if it is in this format, and nothing if it is other JSON.
std::optional<std::string> own_scene_text(const std::filesystem::path& path);

}  // namespace sphbench
