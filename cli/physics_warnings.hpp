#pragma once

// Where a scene will run, but its methods will not give what the textbook has.

#include <string>
#include <vector>

#include "io/scenes/probe_plan.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// Of free bodies whose weight and buoyancy differ too little to move them through the fluid.
std::vector<std::string> warnings_of_jammed_bodies(const Scene& scene, const InitialState& initial);

/// Of no_slip without a viscosity and, if `may_be_unintended`, of a viscous flow that says nothing
/// of no_slip.
std::vector<std::string> warnings_of_wall_friction(const Scene& scene, bool may_be_unintended);

/// Of walls that push only with the fluid's own pressure, which density diffusion evens out.
std::vector<std::string> warnings_of_creep(const Scene& scene, const SolverSettings& settings);

/// Of probes of force and torque on solids with one layer of particles.
std::vector<std::string> warnings_of_rough_loads(const Scene& scene,
                                                 const std::vector<Probe>& probes);

}  // namespace sphbench
