#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <tuple>

#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

template <class Real>
class Dynamics;
template <class Real>
class Solver;

template <class Real>
using SolverFactory = std::unique_ptr<Solver<Real>> (*)(Dynamics<Real>&, const SolverSettings&);
using SolverFactories = std::tuple<SolverFactory<float>, SolverFactory<double>>;

struct SolverEntry {
  std::string_view name;
  double default_eta;
  /// It solves a linear system, so `pressure_solve` applies.
  bool projects;
  const SolverFactories* factories;
};

extern const SolverFactories wcsph, pcisph, iisph, isph, dfsph;

inline constexpr std::array solver_entries{
    SolverEntry{"wcsph", 0.01, false, &wcsph}, SolverEntry{"pcisph", 0.001, false, &pcisph},
    SolverEntry{"iisph", 0.001, true, &iisph}, SolverEntry{"isph", 0.001, true, &isph},
    SolverEntry{"dfsph", 0.001, true, &dfsph},
};

/// For the scene reader, which does not link the solvers.
inline constexpr auto solver_names =
    std::apply([](const auto&... entry) { return std::array{entry.name...}; }, solver_entries);

std::span<const SolverEntry> solver_table();

/// Throws InputError for an unknown name.
const SolverEntry& find_solver(std::string_view name);

/// Whether the solver can run with this pressure solve.
bool takes(const SolverEntry& solver, PressureSolve pressure_solve);

/// Why these settings cannot run the scene; empty if they can.
std::string refusal(const Scene& scene, const SolverSettings& settings);

/// The given eta, or else the solver's default.
double eta_of(const SolverSettings& settings);

/// The solver's name, with its pressure solve unless that is the published one.
std::string label_of(const SolverSettings& settings);

}  // namespace sphbench
