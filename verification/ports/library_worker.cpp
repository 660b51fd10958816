#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/outputs/output_file.hpp"
#include "kernels/search/boundary.hpp"
#include "solvers/stepping/phase_times.hpp"
#include "sphbench/port.h"
#include "verification/passes/pass_table.hpp"
#include "verification/ports/library.hpp"

namespace sphbench {
namespace {

constexpr double timing_seconds = 0.1;

/// Owns the arrays that a sphbench_input points to.
class Arrays {
 public:
  template <class T>
  const double* of(const Field<T>& field) {
    return arrays_.emplace_back(field.begin(), field.end()).data();
  }
  template <class T>
  const double* of(const VectorField<T>& field) {
    std::vector<double>& values = arrays_.emplace_back();
    for (std::size_t i = 0; i < field.size(); ++i) {
      values.insert(values.end(), {field.x[i], field.y[i], field.z[i]});
    }
    return values.data();
  }

 private:
  std::vector<std::vector<double>> arrays_;
};

sphbench_input port_input(const PassInputs& in, const char* kernel, Arrays& arrays) {
  using namespace pass_parameters;
  const Conventions& c = in.conventions;
  Team team(1);
  const Boundary<double> walls(converted<double>(in.boundary), c, team);
  return {c.dim,
          kernel,
          c.support,
          c.mass,
          c.rest_density,
          in.dt,
          in.position.size(),
          arrays.of(in.position),
          arrays.of(in.velocity),
          arrays.of(in.predicted_position),
          arrays.of(in.acceleration),
          arrays.of(in.density),
          arrays.of(in.pressure),
          arrays.of(in.advected_density),
          arrays.of(in.diagonal),
          walls.mass.size(),
          arrays.of(walls.position),
          arrays.of(walls.mass),
          stiffness,
          tait_exponent,
          alpha_c,
          nu,
          mu,
          kappa,
          core,
          omega};
}

template <class Function>
Function* symbol(void* library, const std::string& path, const char* name) {
  if (void* address = dlsym(library, name)) return reinterpret_cast<Function*>(address);
  throw InputError(fmt::format("{} does not export {}; see include/sphbench/port.h", path, name));
}

}  // namespace

PassInputs port_inputs(KernelKind kernel, int dim, std::uint64_t seed, std::size_t particles) {
  Conventions conventions = Conventions::for_spacing(0.05, dim);
  conventions.kernel = kernel;
  PassInputs cloud = jittered_cloud(particles, conventions, seed);
  if (particles == checked_port_particles) return without_borderline_pairs(cloud);
  return cloud;
}

void run_port_worker(const std::vector<std::string>& arguments) {
  const std::string& path = arguments.at(0);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(dlerror());
  const int version =
      symbol<decltype(sphbench_port_version)>(library, path, "sphbench_port_version")();
  if (version != SPHBENCH_PORT_VERSION) {
    throw InputError(fmt::format("{} is built for version {} of port.h, and this sphbench knows {}",
                                 path, version, SPHBENCH_PORT_VERSION));
  }
  auto* run = symbol<decltype(sphbench_port_run)>(library, path, "sphbench_port_run");

  const PassInputs inputs = port_inputs(find_named(kernel_names, arguments.at(2), "kernel").value,
                                        std::stoi(arguments.at(3)), std::stoull(arguments.at(4)),
                                        std::stoull(arguments.at(5)));
  Arrays arrays;
  const sphbench_input input = port_input(inputs, arguments[2].c_str(), arrays);
  std::vector<double> result(2 + 3 * input.count);
  double best = 1e300;
  int status = SPHBENCH_DONE;
  for (double total = 0; status == SPHBENCH_DONE && total < timing_seconds;) {
    std::fill(result.begin(), result.end(), 0);
    const double before = total;
    {
      const ScopedTimer timer(total);
      status = run(arguments[1].c_str(), &input, result.data() + 2);
    }
    best = std::min(best, total - before);
  }
  result[0] = status;
  result[1] = best;
  write_file(arguments.at(6),
             {reinterpret_cast<const char*>(result.data()), result.size() * sizeof(double)});
}

}  // namespace sphbench
