#include "solvers/schemes/solver_table.hpp"

namespace sphbench {

std::span<const SolverEntry> solver_table() {
  return solver_entries;
}

const SolverEntry& find_solver(std::string_view name) {
  return find_named(solver_table(), name, "solver");
}

double eta_of(const SolverSettings& settings) {
  return settings.eta.value_or(find_solver(settings.solver).default_eta);
}

std::string label_of(const SolverSettings& settings) {
  if (settings.pressure_solve == PressureSolve::jacobi) return settings.solver;
  return settings.solver + '-' + name_of(pressure_solve_names, settings.pressure_solve);
}

}  // namespace sphbench
