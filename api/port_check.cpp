#include "api/known_options.hpp"
#include "api/options/particle_options.hpp"
#include "api/public_errors.hpp"
#include "api/records.hpp"
#include "api/tables.hpp"
#include "verification/ports/port_input.hpp"
#include "verification/ports/port_passes.hpp"

namespace sphbench::api {

Report check_port(const Port& port, const Options& options) {
  return with_public_errors([&] {
    const GivenOptions given = known_options(options, {"kernel", "dim", "seed"});
    PortTrial trial{"port"};
    trial.kernel = find_named(kernel_names, given.text("kernel").value_or("cubic"), "kernel").value;
    trial.dim = dim_from(given);
    trial.seed = given.count("seed", {0, 1e15}).value_or(trial.seed);
    const PortInput input(port_inputs(trial.kernel, trial.dim, trial.seed, checked_port_particles));
    trial.run = [&](const PassCall& call) {
      const std::size_t components = call.gives_vectors ? 3 : 1;
      const Array zeros{components, std::vector<double>(components * call.particles)};
      Array out = zeros;
      if (!port(call.pass, input.view(), out)) return PassOutcome{"", false};
      require_shape_of(zeros, out, call.pass);
      return PassOutcome{"", true, 0, std::move(out.values)};
    };
    PortReport checked = check_port_passes(trial);
    checked.comparison.untested = checked.not_implemented;
    return report_of(checked.comparison, checked.findings);
  });
}

}  // namespace sphbench::api
