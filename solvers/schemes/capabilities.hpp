#pragma once

#include <string_view>

namespace sphbench {

/// A quantity that a solver's paper names, but that none of its passes stores. Golden cases add it.
enum class UnstoredStage { none, d_ii, delta };

/// What the rest of the program may know of a solver, so that nothing needs to compare its name.
struct SolverCapabilities {
  std::string_view name{};
  /// Of its lines and headings in reports.
  std::string_view colour = "#000000";

  double default_eta = 0.001;
  /// A run passes with a mean compression up to this many times eta, or up to the floor.
  /// docs/checks.md gives the reasons.
  double compression_factor = 1.5;
  double compression_floor = 0;

  /// Pressure follows from density, and the speed of sound limits the step.
  bool equation_of_state = false;
  /// It iterates until the compression is below eta.
  bool iterative = false;
  /// It projects by solving a linear system, so `pressure_solve` applies.
  bool projects = false;
  /// That system can be made symmetric, as conjugate gradients need.
  bool symmetric_system = false;
  /// That system's source term may be taken from velocities or from positions.
  bool choice_of_source_term = false;
  /// That system is a Laplacian, which needs a term of its own at the fluid's edge.
  bool laplacian = false;
  /// A second solve frees the velocity of divergence.
  bool divergence_solve = false;
  /// Nie's correction can be applied to its kernel.
  bool kernel_correction = false;

  bool several_fluids = true;
  /// Particles may be bound into elastic or rigid bodies.
  bool solid_materials = false;
  /// Its steps are short enough for Becker's stiff wall force.
  bool penalty_walls = false;

  UnstoredStage unstored_stage = UnstoredStage::none;
  /// Its stored golden cases may hold equal pressure iterates as the one stage `pressure`.
  bool merged_golden_iterates = false;

  constexpr double compression_limit(double eta) const {
    return compression_factor * eta > compression_floor ? compression_factor * eta
                                                        : compression_floor;
  }
};

/// Such as &SolverCapabilities::iterative.
using Capability = bool SolverCapabilities::*;

}  // namespace sphbench
