#pragma once

#include <array>
#include <optional>
#include <string>

#include "kernels/base/named.hpp"
#include "kernels/base/number_range.hpp"

namespace sphbench {

enum class StopOn { mean, max };
enum class StateEquation { tait, gas };
enum class PressureSolve { jacobi, accelerated, cg };
enum class SourceTerm { velocity, position };
enum class DensityForm { summation, continuity, mass_weighted };
enum class PressureForce { symmetric, mueller };
enum class StepRule { becker, cfl, goswami };
enum class Integrator { euler, verlet };

inline constexpr std::array<Named<StopOn>, 2> stop_names{
    {{"mean", StopOn::mean}, {"max", StopOn::max}}};
inline constexpr std::array<Named<StateEquation>, 2> state_equation_names{
    {{"tait", StateEquation::tait}, {"gas", StateEquation::gas}}};
inline constexpr std::array<Named<PressureSolve>, 3> pressure_solve_names{
    {{"jacobi", PressureSolve::jacobi},
     {"accelerated", PressureSolve::accelerated},
     {"cg", PressureSolve::cg}}};
inline constexpr std::array<Named<SourceTerm>, 2> source_term_names{
    {{"velocity", SourceTerm::velocity}, {"position", SourceTerm::position}}};

inline constexpr std::array<Named<DensityForm>, 3> density_form_names{
    {{"summation", DensityForm::summation},
     {"continuity", DensityForm::continuity},
     {"mass-weighted", DensityForm::mass_weighted}}};
inline constexpr std::array<Named<PressureForce>, 2> pressure_force_names{
    {{"symmetric", PressureForce::symmetric}, {"mueller", PressureForce::mueller}}};
inline constexpr std::array<Named<StepRule>, 3> step_rule_names{
    {{"becker", StepRule::becker}, {"cfl", StepRule::cfl}, {"goswami", StepRule::goswami}}};
inline constexpr std::array<Named<Integrator>, 2> integrator_names{
    {{"euler", Integrator::euler}, {"verlet", Integrator::verlet}}};

// Those that golden cases and the library share with the option table, or that two rows share.
inline constexpr NumberRange eta_range{1e-7, 0.5}, seconds_range{1e-12, 1e9},
    iterations_range{1, 1e6}, stiffness_range{1e-9, 1e12};

/// How a scene is solved. What is left empty takes the solver's published value. Each member has a
/// row in option_table.cpp.
struct SolverSettings {
  std::string solver = "iisph";
  /// The compression to allow, as a fraction.
  std::optional<double> eta{};

  /// Without it the step adapts: no particle moves more than `cfl` spacings, within the limits.
  std::optional<double> fixed_dt{};
  double cfl = 0.4;
  double min_dt = 0;
  std::optional<double> max_dt{};

  PressureSolve pressure_solve = PressureSolve::jacobi;
  StopOn stop_on = StopOn::mean;
  std::optional<int> min_iterations{};
  int max_iterations = 1000;
  std::optional<double> relaxation{};

  // WCSPH
  StateEquation state_equation = StateEquation::tait;
  /// B of Becker (7), in Pa; derived from eta unless given.
  std::optional<double> stiffness{};
  int tait_exponent = 7;
  bool damped_start = true;

  // DFSPH
  bool divergence_solve = true;
  /// The compression that the velocity field may cause in one step, as a fraction.
  double divergence_eta = 1e-3;
  int max_divergence_iterations = 100;

  // IISPH and ISPH
  std::optional<SourceTerm> source_term{};
  /// Clamps what conjugate gradients return, which Ihmsen 3.2 found unstable.
  bool clamp_cg = false;
  bool isph_edge_term = true;

  // PCISPH
  bool corrected_kernel = false;

  // WCSPH's other forms
  DensityForm density_form = DensityForm::summation;
  PressureForce pressure_force = PressureForce::symmetric;
  StepRule step_rule = StepRule::becker;
  /// Goswami's eta; from the stiffness unless given.
  std::optional<double> step_factor{};
  /// Goswami's first V_cutOff, in m/s. With it, slow particles stand still.
  std::optional<double> cut_off{};
  Integrator integrator = Integrator::euler;

  // For every solver
  /// Each particle's density starts at rest and follows the continuity equation.
  bool evolved_density = false;
  /// Antuono's delta.
  double density_diffusion = 0;
  bool negative_pressure = false;
  /// In multiples of Sun's.
  double shifting = 0;
};

}  // namespace sphbench
