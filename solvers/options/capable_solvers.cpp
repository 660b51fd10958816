// The queries of the solver table that need no solver's code, and so serve the scene readers too.

#include "solvers/schemes/solver_table.hpp"

namespace sphbench {

const SolverCapabilities& capabilities_of(std::string_view solver) {
  return find_named(solver_capabilities, solver, "solver");
}

std::vector<std::string> solvers_with(Capability capability) {
  std::vector<std::string> names;
  for (const SolverCapabilities& solver : solver_capabilities) {
    if (solver.*capability) names.emplace_back(solver.name);
  }
  return names;
}

bool takes(const SolverCapabilities& solver, PressureSolve pressure_solve) {
  if (pressure_solve == PressureSolve::cg) return solver.symmetric_system;
  return pressure_solve == PressureSolve::jacobi || solver.projects;
}

std::string default_solver_for(const Scene& scene) {
  if (const SolverSettings usual; refusal(scene, usual).empty()) return usual.solver;
  for (const SolverCapabilities& solver : solver_capabilities) {
    if (refusal(scene, {std::string(solver.name)}).empty()) return std::string(solver.name);
  }
  return std::string(solver_capabilities[0].name);
}

}  // namespace sphbench
