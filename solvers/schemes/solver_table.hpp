#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <tuple>

#include "solvers/options/settings.hpp"
#include "solvers/schemes/capabilities.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

template <class Real>
class Dynamics;
template <class Real>
class Solver;

template <class Real>
using SolverFactory = std::unique_ptr<Solver<Real>> (*)(Dynamics<Real>&, const SolverSettings&);
using SolverFactories = std::tuple<SolverFactory<float>, SolverFactory<double>>;

struct SolverEntry : SolverCapabilities {
  const SolverFactories* factories;
};

extern const SolverFactories wcsph, pcisph, iisph, isph, dfsph;

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
inline constexpr std::array solver_entries{
    SolverEntry{{.name = "wcsph",
                 .colour = "#E69F00",
                 .default_eta = 0.01,
                 .compression_factor = 1,
                 .equation_of_state = true,
                 .solid_materials = true,
                 .penalty_walls = true},
                &wcsph},
    SolverEntry{{.name = "pcisph",
                 .colour = "#009E73",
                 .iterative = true,
                 .kernel_correction = true,
                 .unstored_stage = UnstoredStage::delta},
                &pcisph},
    SolverEntry{{.name = "iisph",
                 .colour = "#0072B2",
                 .iterative = true,
                 .projects = true,
                 .symmetric_system = true,
                 .choice_of_source_term = true,
                 .unstored_stage = UnstoredStage::d_ii},
                &iisph},
    SolverEntry{{.name = "isph",
                 .colour = "#CC79A7",
                 .compression_floor = 0.005,
                 .iterative = true,
                 .projects = true,
                 .choice_of_source_term = true,
                 .laplacian = true,
                 .several_fluids = false,
                 .merged_golden_iterates = true},
                &isph},
    SolverEntry{{.name = "dfsph",
                 .colour = "#D55E00",
                 .iterative = true,
                 .projects = true,
                 .divergence_solve = true},
                &dfsph},
};

/// The rows without their factories, for readers and reports, which do not link the solvers.
inline constexpr auto solver_capabilities = std::apply(
    [](const auto&... entry) { return std::array{static_cast<SolverCapabilities>(entry)...}; },
    solver_entries);

std::span<const SolverEntry> solver_table();

/// Throws InputError for an unknown name.
const SolverEntry& find_solver(std::string_view name);
const SolverCapabilities& capabilities_of(std::string_view solver);

std::vector<std::string> solvers_with(Capability capability);

/// Whether the solver can run with this pressure solve.
bool takes(const SolverCapabilities& solver, PressureSolve pressure_solve);

/// Why these settings cannot run the scene; empty if they can.
std::string refusal(const Scene& scene, const SolverSettings& settings);

/// The default solver if it can run the scene, or else the first that can. If none can, the first,
/// whose refusal names a fault of the scene.
std::string default_solver_for(const Scene& scene);

/// The given eta, or else the solver's default.
double eta_of(const SolverSettings& settings);

/// The solver's name, with its pressure solve unless that is the published one.
std::string label_of(const SolverSettings& settings);

}  // namespace sphbench
