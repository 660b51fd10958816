#include "io/splishsplash_scene.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <cmath>

#include "io/json_object.hpp"
#include "io/mesh.hpp"
#include "io/number.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

using Range = JsonObject::Range;
constexpr Range any{-1e9, 1e9}, positive{1e-9, 1e9}, not_negative{0, 1e9}, choice{0, 99};
constexpr Range iterations{1, 1e6}, percentage{1e-7, 50};
// The peer's particle is this fraction of a lattice cell.
constexpr double volume_fraction = 0.8;

struct Method {
  int number;
  const char* section;
};
constexpr std::array<Method, 4> methods{{{0, "WCSPH"}, {1, "PCISPH"}, {3, "IISPH"}, {4, "DFSPH"}}};

Vec3d scaled(const Vec3d& scale, const Vec3d& x) {
  return {scale.x * x.x, scale.y * x.y, scale.z * x.z};
}

// Rodrigues' formula.
Vec3d rotated(const Vec3d& x, const Vec3d& unit_axis, double angle) {
  return std::cos(angle) * x + std::sin(angle) * cross(unit_axis, x) +
         (1 - std::cos(angle)) * dot(unit_axis, x) * unit_axis;
}

class Reader {
 public:
  explicit Reader(const std::filesystem::path& path) : path_(path) {}

  SceneFile read(const std::string& solver) {
    const nlohmann::json json = read_json(path_);
    JsonObject root(json, path_.string());
    scene_.name = path_.stem().string();
    read_configuration(root.object("Configuration"), solver);
    for (JsonObject& block : root.objects("FluidBlocks")) read_block(block);
    scene_.viscosity = {ViscosityModel::standard, 0.01};
    for (JsonObject& material : root.objects("Materials")) read_material(material);
    for (JsonObject& body : root.objects("RigidBodies")) read_body(body);
    // Settings of the rigid-body engine, which only dynamic bodies use.
    root.ignore({"Simulation", "Name", "cameraPosition", "cameraLookat"});
    root.require_all_read();
    if (scene_.blocks.empty()) root.fail("FluidBlocks", "must hold at least one block of fluid");

    Conventions& conventions = scene_.conventions;
    conventions.mass = volume_fraction * conventions.rest_density * conventions.cell_volume();
    scene_.flow_speed = estimate_flow_speed();
    return {scene_, settings_, warnings_};
  }

 private:
  void warn(const JsonObject& object, const std::string& key, const std::string& text) {
    warnings_.push_back(object.place(key) + ": " + text);
  }

  static void require_off(JsonObject& object, const std::string& key, const std::string& what) {
    if (object.number(key, any).value_or(0) != 0) {
      object.fail(key, "must be 0: sphbench has no " + what);
    }
  }

  void read_configuration(JsonObject config, const std::string& solver) {
    const double radius = config.number("particleRadius", {1e-6, 1e4}).value_or(0.025);
    scene_.conventions =
        Conventions::for_spacing(2 * radius, config.flag("sim2D").value_or(false) ? 2 : 3);
    scene_.gravity = config.vector("gravitation").value_or(scene_.gravity);
    if (scene_.conventions.dim == 2) scene_.gravity.z = 0;
    read_kernel(config);
    read_time(config);
    settings_.solver = solver.empty() ? chosen_solver(config) : solver;
    if (settings_.solver == "wcsph") {
      read_wcsph(config);
    } else {
      read_iterative_solver(config);
    }
    if (const int method = config.integer("boundaryHandlingMethod", {0, 2}).value_or(2);
        method != 0) {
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
                   "enablePartioExport",
                   "enableVTKExport",
                   "enableRigidBodyExport",
                   "enableRigidBodyVTKExport",
                   "enableRigidBodyOBJExport",
                   "enableRigidBodyPLYExport",
                   "enableObjectSplitting",
                   "enableAsyncExport",
                   "dataExportFPS",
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
    config.require_all_read();
  }

  void read_kernel(JsonObject& config) {
    // The last is the peer's table of the cubic spline.
    constexpr std::array kernels{KernelKind::cubic, KernelKind::wendland, KernelKind::poly6,
                                 KernelKind::spiky, KernelKind::cubic};
    const auto kind = [&](const char* key) {
      return kernels[static_cast<std::size_t>(config.integer(key, {0, 4}).value_or(0))];
    };
    const KernelKind value = kind("kernel");
    const KernelKind gradient = kind("gradKernel");
    const bool mueller = value == KernelKind::poly6 && gradient == KernelKind::spiky;
    if (value != gradient && !mueller) {
      config.fail("gradKernel", "must equal kernel, or be spiky (3) beside poly6 (2)");
    }
    scene_.conventions.kernel = mueller ? KernelKind::mueller : value;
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
    // Under --solver, a file that was not made for WCSPH gets the derived stiffness.
    if (own_section(config) == nullptr) return;
    JsonObject section = config.object("WCSPH");
    settings_.stiffness = section.number("stiffness", {1e-9, 1e12}).value_or(50);
    settings_.tait_exponent = section.integer("exponent", {1, 20}).value_or(7);
    section.require_all_read();
  }

  void read_iterative_solver(JsonObject& config) {
    // Under --solver, a solver without a section of its own takes another's tolerance.
    const char* name = own_section(config);
    for (const char* other : {"IISPH", "DFSPH", "PCISPH"}) {
      if (name == nullptr && config.has(other)) name = other;
    }
    JsonObject section = config.object(name == nullptr ? "IISPH" : name);
    settings_.min_iterations = section.integer("minIterations", {0, iterations.high});
    settings_.max_iterations = section.integer("maxIterations", iterations).value_or(100);
    settings_.eta = section.number("maxError", percentage).value_or(0.01) / 100;
    settings_.divergence_solve = section.flag("enableDivergenceSolver").value_or(true);
    settings_.max_divergence_iterations =
        section.integer("maxIterationsV", iterations).value_or(100);
    settings_.divergence_eta = section.number("maxErrorV", percentage).value_or(0.1) / 100;
    section.require_all_read();
  }

  void read_block(JsonObject& block) {
    const std::string id = block.text("id").value_or("Fluid");
    if (!scene_.blocks.empty() && id != fluid_id_) {
      block.fail("id", "names a second fluid; sphbench simulates one");
    }
    fluid_id_ = id;
    require_off(block, "denseMode", "staggered lattices");
    const Vec3d scale = block.vector("scale").value_or(Vec3d{1, 1, 1});
    const Vec3d translation = block.vector("translation").value_or(Vec3d{});
    const Vec3d low = scaled(scale, block.vector("start").value_or(Vec3d{})) + translation;
    const Vec3d high = scaled(scale, block.vector("end").value_or(Vec3d{})) + translation;
    const double d = scene_.conventions.spacing;

    FluidBlock fluid{{}, {1, 1, 1}};
    for (int axis = 0; axis < scene_.conventions.dim; ++axis) {
      const double count = std::round((high[axis] - low[axis]) / d) - 1;
      if (count < 1) block.fail("end", "must lie at least two spacings beyond start on each axis");
      fluid.count[axis] = static_cast<std::size_t>(std::min(count, 1e15));
      fluid.first[axis] = low[axis] + d;
    }
    fluid.velocity = block.vector("initialVelocity").value_or(Vec3d{});
    fluid.angular_velocity = block.vector("initialAngularVelocity").value_or(Vec3d{});
    if (scene_.conventions.dim == 2) {
      fluid.velocity.z = fluid.angular_velocity.x = fluid.angular_velocity.y = 0;
    }
    block.ignore({"visMesh"});
    block.require_all_read();
    scene_.blocks.push_back(fluid);
  }

  void read_material(JsonObject& material) {
    if (material.text("id").value_or("Fluid") != fluid_id_) {
      return warn(material, "id", "unused, since the fluid's id is " + excerpt(fluid_id_));
    }
    scene_.conventions.rest_density = material.number("density0", {1e-3, 1e6}).value_or(1000);
    const int method = material.integer("viscosityMethod", choice).value_or(1);
    if (method > 1) material.fail("viscosityMethod", "must be 0 (none) or 1 (standard)");
    JsonObject viscosity = material.object("Standard viscosity");
    const double nu = viscosity.number("viscosity", not_negative).value_or(0.01);
    scene_.viscosity.coefficient = method == 1 ? nu : 0;
    if (method == 1) {
      require_off(viscosity, "viscosityBoundary", "wall friction");
      viscosity.require_all_read();
    }
    JsonObject xsph = material.object("XSPH");
    require_off(xsph, "xsph", "XSPH filter");
    require_off(xsph, "xsphBoundary", "XSPH filter");
    require_off(material, "vorticityMethod", "vorticity model");
    require_off(material, "dragMethod", "air drag");
    require_off(material, "surfaceTensionMethod", "model that matches the peer's surface tension");
    require_off(material, "elasticityMethod", "elasticity");
    for (const char* key : {"viscosity", "viscosityBoundary", "xsph", "xsphBoundary"}) {
      if (material.has(key)) warn(material, key, misplaced);
      material.ignore({key});
    }
    material.ignore_objects();  // The settings of methods that are switched off.
    material.ignore({"colorField", "colorMapType", "renderMinValue", "renderMaxValue", "visible",
                     "maxEmitterParticles", "emitterReuseParticles", "emitterBoxMin",
                     "emitterBoxMax"});
    material.require_all_read();
  }

  void read_body(JsonObject& body) {
    for (const char* key : {"isDynamic", "isAnimated"}) {
      if (body.flag(key).value_or(false)) body.fail(key, "must be false: bodies stand still");
    }
    std::optional<std::string> file = body.text("geometryFile");
    if (!file) body.fail("geometryFile", "is missing");
    std::replace(file->begin(), file->end(), '\\', '/');
    const Vec3d scale = body.vector("scale").value_or(Vec3d{1, 1, 1});
    const Vec3d translation = body.vector("translation").value_or(Vec3d{});
    const double angle = body.number("rotationAngle", any).value_or(0);
    Vec3d axis = body.vector("rotationAxis").value_or(Vec3d{1, 0, 0});
    if (length(axis) > 0) {
      axis = axis / length(axis);
    } else if (angle != 0) {
      body.fail("rotationAxis", "must not be zero");
    }
    if (!body.text("particleFile").value_or("").empty()) {
      warn(body, "particleFile", "the mesh is sampled instead");
    }
    if (body.integer("samplingMode", {0, 1}) == 0) {
      warn(body, "samplingMode", "regular sampling (1) is used");
    }
    if (body.number("mapThickness", any).value_or(0) != 0) {
      warn(body, "mapThickness", "boundary particles lie on the mesh itself");
    }
    // Keys for display, for maps, and for the rigid-body engine.
    body.ignore({"id", "color", "isWall", "mapInvert", "mapResolution", "mapFile", "density",
                 "restitution", "friction", "collisionObjectType", "collisionObjectScale",
                 "collisionObjectFileName", "invertSDF", "resolutionSDF", "velocity",
                 "angularVelocity"});
    body.require_all_read();

    Solid& solid = scene_.solids.emplace_back(Solid{*file, {}});
    try {
      solid.triangles = read_obj(path_.parent_path() / *file);
    } catch (const InputError& error) {
      throw InputError(body.place("geometryFile") + ": " + error.what());
    }
    for (Triangle& triangle : solid.triangles) {
      for (Vec3d& x : triangle) x = rotated(scaled(scale, x), axis, angle) + translation;
    }
  }

  /// The speed after falling from the top of the fluid to the bottom of the scene.
  double estimate_flow_speed() const {
    const double d = scene_.conventions.spacing;
    Box extent{scene_.blocks[0].first, scene_.blocks[0].first};
    double launch = 0;
    for (const FluidBlock& block : scene_.blocks) {
      extent.include(block.first);
      extent.include(block.first + d * block.count.as<double>());
      launch = std::max(launch, length(block.velocity));
    }
    double bottom = extent.low.y;
    for (const Solid& solid : scene_.solids) {
      for (const auto& [a, b, c] : solid.triangles) bottom = std::min({bottom, a.y, b.y, c.y});
    }
    const double fall = 2 * length(scene_.gravity) * (extent.high.y - bottom);
    return std::max(std::sqrt(launch * launch + fall), d);
  }

  static constexpr const char* misplaced =
      "ignored, as in SPlisHSPlasH 2.16, which reads it from its method's own section";

  std::filesystem::path path_;
  Scene scene_;
  SolverSettings settings_;
  std::vector<std::string> warnings_;
  std::string fluid_id_;
};

}  // namespace

SceneFile read_splishsplash_scene(const std::filesystem::path& path, const std::string& solver) {
  return Reader(path).read(solver);
}

}  // namespace sphbench
