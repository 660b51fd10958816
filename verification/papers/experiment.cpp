#include "verification/papers/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {

void ihmsen_table1(Bench& bench);
void ihmsen_fig8(Bench& bench);
void ihmsen_source_term(Bench& bench);
void ihmsen_fig4(Bench& bench);
void ihmsen_pillar(Bench& bench);
void ihmsen_scaling(Bench& bench);
void ihmsen_cg(Bench& bench);
void solenthaler_table31(Bench& bench);
void solenthaler_table21(Bench& bench);
void solenthaler_table61(Bench& bench);
void becker_volume(Bench& bench);
void ihmsen_table2(Bench& bench);
void goswami_table1(Bench& bench);
void nie_table1(Bench& bench);
void solenthaler_fig45(Bench& bench);
void becker_tension(Bench& bench);

std::span<const Experiment> experiments() {
  // clang-format off
  static constexpr std::array table{
      Experiment{"ihmsen-table1", "Ihmsen et al. 2014, tables 1 and 3, and figure 7",
                 {12'500, 2}, {100'000, 10}, ihmsen_table1},
      Experiment{"ihmsen-table2", "Ihmsen et al. 2014, table 2",
                 {11'250, 4}, {90'000, 33}, ihmsen_table2},
      Experiment{"ihmsen-fig8", "Ihmsen et al. 2014, figure 8",
                 {12'500, 2}, {100'000, 2}, ihmsen_fig8},
      Experiment{"ihmsen-source-term", "Ihmsen et al. 2014, section 5.2.2",
                 {12'500, 2}, {100'000, 10}, ihmsen_source_term},
      Experiment{"ihmsen-fig4", "Ihmsen et al. 2014, section 5.1 and figure 4",
                 {4'000, 4}, {4'000, 10}, ihmsen_fig4},
      Experiment{"ihmsen-pillar", "Ihmsen et al. 2014, section 5.2.3",
                 {10'000, 3}, {10'000, 10}, ihmsen_pillar},
      Experiment{"ihmsen-scaling", "Ihmsen et al. 2014, section 5.3 and table 4",
                 {340'000, 0.3}, {40'000'000, 0.01}, ihmsen_scaling},
      Experiment{"ihmsen-cg", "Ihmsen et al. 2014, section 3.2",
                 {12'500, 2}, {100'000, 2}, ihmsen_cg},
      Experiment{"solenthaler-table3.1", "Solenthaler's thesis, table 3.1",
                 {2'000, 0.4}, {10'000, 8}, solenthaler_table31},
      Experiment{"solenthaler-table2.1", "Solenthaler's thesis, table 2.1",
                 {10'000, 0}, {10'000, 0}, solenthaler_table21},
      Experiment{"solenthaler-fig4.5", "Solenthaler's thesis, section 4.2.2 and figure 4.5",
                 {512, 2}, {20'000, 3}, solenthaler_fig45},
      Experiment{"goswami-table1", "Goswami and Pajarola 2011, table 1",
                 {14'000, 20}, {110'592, 20}, goswami_table1},
      Experiment{"nie-table1", "Nie et al., tables 1 and 2, and figures 6 and 7",
                 {9'000, 4}, {450'000, 36}, nie_table1},
      Experiment{"solenthaler-table6.1", "Solenthaler's thesis, table 6.1",
                 {3'000, 4}, {3'000, 4}, solenthaler_table61},
      Experiment{"becker-volume", "Becker and Teschner 2007, section 5.1",
                 {16'250, 3}, {130'000, 3}, becker_volume},
      Experiment{"becker-tension", "Becker and Teschner 2007, section 5.2",
                 {3'375, 40}, {27'000, 40}, becker_tension}};
  // clang-format on
  return table;
}

RunRequest Bench::request(const Scene& scene, const SolverSettings& settings) const {
  RunRequest request{scene, settings, backend, threads};
  request.gives_up = true;
  return request;
}

RunRequest Bench::request(const BuiltinScene& builtin, const std::string& solver) const {
  RunRequest made =
      request(builtin.with_particles(static_cast<double>(particles)), builtin.settings_for(solver));
  made.scene.duration = time;
  made.builtin = &builtin;

  return made;
}

RunRecord Bench::run(RunRequest request, const std::string& variant) const {
  request.on_progress = watch(label_of(request.settings) + ' ' + variant);
  InitialState initial = make_initial_state(request.scene);
  RunRecord record = run_scene_once(request, initial);
  record.variant = variant;
  return record;
}

void Bench::show(RunRecord run) {
  run.checks.clear();  // How a run ends is a finding here, not a fault.
  shown.push_back(std::move(run));
}

void Bench::claim(const std::string& statement, const std::string& paper, const std::string& ours,
                  bool holds) {
  findings.claims.push_back({statement, paper, ours, holds ? Standing::holds : Standing::fails});
}

void Bench::claim_factor(const std::string& statement, double paper, double ours) {
  // Timings and counts differ by a tenth for many a small cause.
  const bool has_direction = ours > 1.1;
  claim(statement, figure(paper, "x"), figure(ours, "x"), has_direction && ours >= paper / 2);
  if (has_direction && ours < paper / 2) findings.claims.back().standing = Standing::weaker;
}

std::string figure(double value, const char* suffix) {
  if (!std::isfinite(value)) return "-";
  return (std::abs(value) >= 100 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value)) +
         suffix;
}

double cost_of(const RunRecord& run, double PhaseTimes::*phase) {
  return if_sound(run, run.seconds.*phase / run.simulated_time);
}

std::string outcome_of(const RunRecord& run) {
  const auto corrections = run.measurements.find(series::position_corrections.name);
  if (run.failed() || corrections == run.measurements.end() || corrections->second == 0)
    return run.ending();
  return fmt::format("ok, {:.0f} put back", corrections->second);
}

Scene dam_in_tank(const Vec3d& water, const Vec3d& tank, const Conventions& conventions) {
  Scene scene;
  scene.conventions = conventions;
  scene.blocks = {lattice_filling(water, conventions)};
  Vec3d size = filled_size(scene.blocks[0], conventions);
  for (int axis = 0; axis < conventions.dim; ++axis) size[axis] = std::max(size[axis], tank[axis]);
  scene.tank = Box{{}, size};
  scene.flow_speed = std::sqrt(2 * length(scene.gravity) * water.y);
  return scene;
}

SolverSettings fixed_step(const std::string& solver, double dt, double eta) {
  SolverSettings settings;
  settings.solver = solver;
  settings.fixed_dt = dt;
  settings.eta = eta;
  return settings;
}

}  // namespace sphbench
