#pragma once

#include "io/scenes/probe_plan.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// The probes of solids and heat. Their region picks particles by where they started.
double read_matter_probe(const Probe& probe, const Scene& scene, const Particles& particles);

}  // namespace sphbench
