#include <fmt/format.h>

#include "io/scenes/splishsplash/keys.hpp"
#include "io/text/number.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench::splishsplash {
namespace {

constexpr NumberRange iterations{1, 1e6}, percentage{1e-7, 50};

struct Method {
  int number;
  const char* section;
};
constexpr std::array<Method, 4> methods{{{0, "WCSPH"}, {1, "PCISPH"}, {3, "IISPH"}, {4, "DFSPH"}}};

class ConfigurationReader : SectionReader {
 public:
  explicit ConfigurationReader(SceneFile& file) : SectionReader(file) {}

  bool read(JsonObject& config, const std::string& solver) {
    const double radius = config.number("particleRadius", {1e-6, 1e4}).value_or(0.025);
    scene_.conventions =
        Conventions::for_spacing(2 * radius, config.flag("sim2D").value_or(false) ? 2 : 3);
    apply_preset(scene_.preset, scene_);
    scene_.gravity = config.vector("gravitation").value_or(scene_.gravity);
    if (scene_.conventions.dim == 2 && scene_.gravity.z != 0) {
      if (scene_.gravity.x == 0 && scene_.gravity.y == 0)
        config.refuse("gravitation", "points along z, but a 2D scene lies in the plane of x and y");
      warn(config, "gravitation", "its z is dropped, since the scene is 2D");
      scene_.gravity.z = 0;
    }
    read_export(config);
    if (!config.text("scriptFile").value_or("").empty())
      config.refuse("scriptFile", "must be empty: sphbench runs no scripts");
    if (config.has("kernel") || config.has("gradKernel")) read_kernel(config);
    read_time(config);
    config.attempt([&] {
      settings_.solver = solver.empty() ? chosen_solver(config) : solver;
      apply_preset(scene_.preset, settings_);
      if (capabilities_of(settings_.solver).equation_of_state) return read_wcsph(config);
      read_iterative_solver(config);
    });
    const int method = config.integer("boundaryHandlingMethod", {0, 2}).value_or(2);
    if (method != 0) {
      warn(config, "boundaryHandlingMethod",
           fmt::format("{} maps are replaced by boundary particles",
                       method == 1 ? "density" : "volume"));
    }
    config.ignore({"simulationMethod",
                   "pause",
                   "cameraPosition",
                   "cameraLookat",
                   "numberOfStepsPerRenderUpdate",
                   "renderWalls",
                   "enableRigidBodyExport",
                   "enableRigidBodyVTKExport",
                   "enableRigidBodyOBJExport",
                   "enableRigidBodyPLYExport",
                   "enableObjectSplitting",
                   "enableAsyncExport",
                   "particleAttributes",
                   "enableStateExport",
                   "stateExportFPS",
                   "enableZSort",
                   "stepsPerZSort",
                   "colorField",
                   "colorMapType",
                   "renderMinValue",
                   "renderMaxValue"});
    config.ignore({"WCSPH", "PCISPH", "IISPH", "DFSPH", "PBF", "PF", "Projective Fluids", "ICSPH"});
    for (const char* key :
         {"minIterations", "maxIterations", "maxError", "maxIterationsV", "maxErrorV",
          "enableDivergenceSolver", "stiffness", "exponent", "velocityUpdateMethod", "density0"}) {
      if (config.has(key)) warn(config, key, misplaced);
      config.ignore({key});
    }
    warn_of_unread(config);
    return method == 0 && scene_.conventions.dim == 3;
  }

 private:
  void read_export(JsonObject& config) {
    const bool vtk = config.flag("enableVTKExport").value_or(false);
    const bool partio = config.flag("enablePartioExport").value_or(false);
    const std::optional<double> rate = config.number("dataExportFPS", {0, frame_rate_range.high});
    file_.frames_per_second = rate.value_or(vtk || partio ? 25 : 0);
  }

  void read_kernel(JsonObject& config) {
    // The last is the peer's table of the cubic spline.
    constexpr std::array kernels{KernelKind::cubic, KernelKind::wendland, KernelKind::poly6,
                                 KernelKind::spiky, KernelKind::cubic};
    const auto kind = [&](const char* key) {
      const int number = config.integer(key, {0, 4}).value_or(0);
      // In 2D the peer has only the first two, and takes the first for any other.
      return kernels[static_cast<std::size_t>(scene_.conventions.dim == 2 && number > 1 ? 0
                                                                                        : number)];
    };
    const KernelKind value = kind("kernel");
    const KernelKind gradient = kind("gradKernel");
    const bool mueller = value == KernelKind::poly6 && gradient == KernelKind::spiky;
    if (value != gradient && !mueller) {
      config.refuse("gradKernel", "must equal kernel, or be spiky (3) beside poly6 (2)");
    }
    scene_.conventions.kernel = mueller ? KernelKind::mueller : value;
    if (value != KernelKind::cubic) {
      warn(config, "kernel", "used, although SPlisHSPlasH 2.16 resets it to the cubic spline");
    }
  }

  void read_time(JsonObject& config) {
    const double dt = config.number("timeStepSize", positive).value_or(0.001);
    const int cfl_method = config.integer("cflMethod", {0, 2}).value_or(1);
    if (cfl_method == 0) settings_.fixed_dt = dt;
    if (cfl_method == 2) warn(config, "cflMethod", "the plain CFL rule (1) is used");
    settings_.cfl = 0.4 * config.number("cflFactor", positive).value_or(0.5);
    settings_.min_dt = config.number("cflMinTimeStepSize", not_negative).value_or(0.0001);
    settings_.max_dt = config.number("cflMaxTimeStepSize", positive).value_or(0.005);
    const double pause = config.number("pauseAt", any).value_or(-1);
    const double stop = config.number("stopAt", any).value_or(-1);
    if (stop > 0 || pause > 0) scene_.duration = stop > 0 ? stop : pause;
  }

  static std::string chosen_solver(JsonObject& config) {
    for (const Method& method : methods) {
      if (is_chosen(config, method)) return lower_case(method.section);
    }
    config.fail("simulationMethod",
                "must be 0 (WCSPH), 1 (PCISPH), 3 (IISPH) or 4 (DFSPH), or give --solver");
  }

  static bool is_chosen(JsonObject& config, const Method& method) {
    return config.integer("simulationMethod", choice).value_or(4) == method.number;
  }

  /// The section of our solver, if the file has it or chooses that solver.
  const char* own_section(JsonObject& config) const {
    for (const Method& method : methods) {
      if (lower_case(method.section) != settings_.solver) continue;
      if (config.has(method.section) || is_chosen(config, method)) return method.section;
    }
    return nullptr;
  }

  void read_wcsph(JsonObject& config) {
    settings_.damped_start = false;
    if (config.has("cflFactor")) settings_.step_rule = StepRule::becker;
    // Under --solver, a file that was not made for WCSPH gets the derived stiffness.
    if (own_section(config) == nullptr) return;
    JsonObject section = config.object("WCSPH");
    settings_.stiffness = section.number("stiffness", {1e-9, 1e12});
    if (!settings_.stiffness && scene_.preset == Preset::published) settings_.stiffness = 50;
    if (section.has("stiffness") || section.has("exponent"))
      settings_.state_equation = StateEquation::tait;
    settings_.tait_exponent = section.integer("exponent", {1, 20}).value_or(7);
    warn_of_unread(section);
  }

  void read_iterative_solver(JsonObject& config) {
    // Under --solver, a solver without a section of its own takes another's tolerance.
    const char* name = own_section(config);
    for (const char* other : {"IISPH", "DFSPH", "PCISPH"}) {
      if (name == nullptr && config.has(other)) name = other;
    }
    JsonObject section = config.object(name == nullptr ? "IISPH" : name);
    if (const auto least = section.integer("minIterations", {0, iterations.high}))
      settings_.min_iterations = least;
    settings_.max_iterations = section.integer("maxIterations", iterations).value_or(100);
    settings_.eta = section.number("maxError", percentage).value_or(0.01) / 100;
    settings_.divergence_solve = section.flag("enableDivergenceSolver").value_or(true);
    settings_.max_divergence_iterations =
        section.integer("maxIterationsV", iterations).value_or(100);
    settings_.divergence_eta = section.number("maxErrorV", percentage).value_or(0.1) / 100;
    warn_of_unread(section);
  }
};

}  // namespace

bool read_configuration(JsonObject config, const std::string& solver, SceneFile& file) {
  return ConfigurationReader(file).read(config, solver);
}

}  // namespace sphbench::splishsplash
