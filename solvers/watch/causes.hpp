#pragma once

#include <string>
#include <vector>

#include "solvers/state/particles.hpp"
#include "solvers/stepping/step_result.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {

/// Says why a run blew up or leaked, from what is known to bring that about.
class Causes {
 public:
  /// Throws InputError if floats cannot resolve the spacing at all.
  Causes(const Scene& scene, const InitialState& initial, const SolverSettings& settings,
         bool uses_floats);

  /// The state of the run when it went wrong.
  struct Moment {
    StepResult step;
    StepPlan plan;
    std::size_t particles = 0;
    /// The largest compression before the first step.
    double first_compression = 0;
    /// The highest before the latest step.
    double speed = 0;
  };
  /// Each cause that applies, or empty if none does.
  std::string at(const Moment& moment) const;

 private:
  std::string of_step(const Moment& moment) const;
  std::string of_full_tank(std::size_t particles) const;

  const Scene& scene_;
  double cfl_, capacity_, plausible_speed_;
  /// What is already plain from the scene.
  std::vector<std::string> standing_;
};

}  // namespace sphbench
