#include "solvers/solver_table.hpp"

#include <array>

namespace sphbench {

extern const SolverFactories wcsph, pcisph, iisph, isph, dfsph;

std::span<const SolverEntry> solver_table() {
  static constexpr std::array table{
      SolverEntry{"wcsph", 0.01, false, &wcsph}, SolverEntry{"pcisph", 0.001, false, &pcisph},
      SolverEntry{"iisph", 0.001, true, &iisph}, SolverEntry{"isph", 0.001, true, &isph},
      SolverEntry{"dfsph", 0.001, true, &dfsph},
  };
  return table;
}

const SolverEntry& find_solver(std::string_view name) {
  return find_named(solver_table(), name, "solver");
}

bool takes(const SolverEntry& solver, PressureSolve pressure_solve) {
  if (pressure_solve == PressureSolve::cg) return solver.factories == &iisph;
  return pressure_solve == PressureSolve::jacobi || solver.projects;
}

double eta_of(const SolverSettings& settings) {
  return settings.eta.value_or(find_solver(settings.solver).default_eta);
}

std::string label_of(const SolverSettings& settings) {
  if (settings.pressure_solve == PressureSolve::jacobi) return settings.solver;
  return settings.solver + '-' + name_of(pressure_solve_names, settings.pressure_solve);
}

}  // namespace sphbench
