// Solenthaler's thesis, section 4.2.2: the density ratios that each formulation can take.

#include <fmt/format.h>

#include <map>

#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {

void solenthaler_fig45(Bench& bench) {
  bench.choose(fmt::format(
      "The 2D scene `two-fluid-column` with about {} particles for {} s, under WCSPH with the gas "
      "equation. Both fluids have one stiffness, and the step shrinks with the root of the ratio.",
      bench.particles, bench.time));
  bench.choose(
      "A run is stable if it neither blows up nor leaks, and ends under a tenth of the flow "
      "speed.");
  TextTable table{
      "Each formulation over density ratios",
      {"density", "pressure force", "ratio", "outcome", "gap (spacings)", "final speed (m/s)"},
      {},
      4};
  std::map<std::pair<DensityForm, PressureForce>, double> stable_to;
  std::map<DensityForm, double> gap_at_ten;
  for (const DensityForm form : {DensityForm::mass_weighted, DensityForm::summation}) {
    for (const auto& [force_name, force] : pressure_force_names) {
      for (const double ratio : {2, 10, 100}) {
        RunRequest request = bench.request(find_scene("two-fluid-column"), "wcsph");
        request.scene.materials[1].density = request.scene.materials[0].density / ratio;
        request.scene.settle_time = 0.6 * bench.time;
        request.settings.state_equation = StateEquation::gas;
        request.settings.density_form = form;
        request.settings.pressure_force = force;
        const char* form_name = form == DensityForm::summation ? "number" : "standard";
        const RunRecord run = bench.run(request, form_name);
        const auto at_end = [&](const char* name) {
          return if_sound(run, mean(samples_from(run.series, name, 0.9 * bench.time)));
        };
        table.rows.push_back({form_name, std::string(force_name), figure(ratio), outcome_of(run),
                              figure(at_end("gap") / run.spacing), figure(at_end("speed"))});
        if (at_end("speed") < 0.1 * request.scene.flow_speed) stable_to[{form, force}] = ratio;
        if (ratio != 10 || force != PressureForce::symmetric) continue;
        gap_at_ten[form] = at_end("gap") / run.spacing;
        bench.show(run);
      }
    }
  }
  const auto claim_limit = [&](const char* statement, DensityForm form, PressureForce force,
                               double paper) {
    const double ours = stable_to[{form, force}];
    bench.claim(statement, figure(paper), figure(ours), ours == paper);
  };
  claim_limit("Standard SPH with (2.17) is stable up to a ratio of", DensityForm::mass_weighted,
              PressureForce::mueller, 2);
  claim_limit("Standard SPH with (2.18) is stable up to a ratio of", DensityForm::mass_weighted,
              PressureForce::symmetric, 10);
  claim_limit("Number density with (4.7) is stable up to a ratio of", DensityForm::summation,
              PressureForce::mueller, 100);
  claim_limit("Number density with (4.12) is stable up to a ratio of", DensityForm::summation,
              PressureForce::symmetric, 100);
  const double standard = gap_at_ten[DensityForm::mass_weighted];
  const double adapted = gap_at_ten[DensityForm::summation];
  bench.claim("At a ratio of 10 only standard SPH leaves a gap", "by eye",
              fmt::format("{} against {} spacings", figure(standard), figure(adapted)),
              standard > 0.2 && adapted < 0.1);
  bench.findings.tables = {table};
}

}  // namespace sphbench
