#pragma once

#include "io/scenes/probe_plan.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// NaN where there is nothing to measure. One instant does not show the loads on walls, which
/// WallGauges reads.
double read_probe(const Probe& probe, const Scene& scene, const Particles& particles);

/// Empty for a count or a ratio.
std::string unit_of(const Probe& probe, int dim);

}  // namespace sphbench
