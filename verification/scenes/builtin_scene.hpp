#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "io/scenes/scene_file.hpp"
#include "verification/judges/judge.hpp"

namespace sphbench {

/// One case of a scene file, built in or a user's, with its judge. The first case holds the others.
class BuiltinScene {
 public:
  /// Throws InputError if the case does not suit the judge that it names.
  BuiltinScene(std::shared_ptr<const SceneDocument> document, std::size_t which);

  /// This one and the others.
  std::vector<const BuiltinScene*> cases() const;
  const std::string& case_name() const { return plan->name; }
  /// Throws InputError for an unknown name.
  const BuiltinScene& find_case(const std::string& wanted) const;

  bool is_for(const std::string& solver) const;
  /// Applies what the file says for `settings.solver`.
  void configure(SolverSettings& settings) const;
  /// With what the scene says for it. Without a solver, the default or the first that the scene is
  /// for.
  SolverSettings settings_for(const std::string& solver) const;

  /// The scene whose particle count is nearest to `particles`. A `dim` of 0 is the file's own.
  /// Throws InputError if they cannot fit in the memory of the ranks.
  Scene with_particles(double particles, int dim = 0,
                       const Communicator& ranks = Communicator::alone()) const;
  Scene with_spacing(double spacing, int dim = 0) const;

  /// The judge's series and the probes'.
  Sample measure(const Scene& scene, const Particles& particles) const;
  /// Adds the judge's checks and the file's, as far as they need only this run.
  void judge(const Scene& scene, RunRecord& run) const;
  /// Whether `verify` also runs it coarser, for the judge's check of convergence.
  bool is_refined() const { return named_judge->traits.refines && plan->size; }

  std::string_view name;
  /// Neither is null: a file that names no judge has one that does nothing.
  const ScenePlan* plan;
  const Judge* named_judge;
  /// Sizes are chosen so that a whole number of spacings spans this length, in metres.
  double reference_length = 0;
  std::size_t quick_particles = 0, full_particles = 0;
  /// As in JudgeTraits, for the judge and the probes together.
  bool studies_pressure = false;
  double samples = 0;
  std::vector<Channel> channels;

 private:
  friend BuiltinScene scene_of(const SceneDocument& document);

  /// Keeps `name` and `plan` alive.
  std::shared_ptr<const SceneDocument> document_;
  std::size_t which_;
  int dim_ = 3;
  std::vector<BuiltinScene> other_cases_;
};

/// The document's first case, holding the others.
BuiltinScene scene_of(const SceneDocument& document);

std::span<const BuiltinScene> builtin_scenes();

/// Throws InputError for an unknown name.
const BuiltinScene& find_scene(std::string_view name);

}  // namespace sphbench
