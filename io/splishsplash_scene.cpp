#include "io/splishsplash_scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/flow_speed.hpp"
#include "io/json_object.hpp"
#include "io/mesh.hpp"
#include "io/number.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"
#include "kernels/mat3.hpp"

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

/// The turn that `rotationAxis` and `rotationAngle` give.
Mat3d read_rotation(JsonObject& object, const Vec3d& default_axis) {
  const double angle = object.number("rotationAngle", any).value_or(0);
  const Vec3d axis = object.vector("rotationAxis").value_or(default_axis);
  if (length(axis) == 0 && angle != 0) object.fail("rotationAxis", "must not be zero");
  return rotation_by(angle == 0 ? Vec3d{} : angle / length(axis) * axis);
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
    for (JsonObject& emitter : root.objects("Emitters", max_scene_parts)) read_emitter(emitter);
    for (JsonObject& material : root.objects("Materials")) read_material(material);
    for (JsonObject& body : root.objects("RigidBodies", max_scene_parts)) read_body(body);
    compare_body_gravity(root.object("Simulation"));
    root.ignore({"Name", "cameraPosition", "cameraLookat"});
    root.require_all_read_or_empty();
    if (scene_.materials.empty()) root.fail("FluidBlocks", "must hold at least one block of fluid");
    scene_.viscosity = {ViscosityModel::standard, scene_.materials[0].viscosity};
    if (scene_.is_mixture()) {
      warn(root, "Materials",
           "the viscosity of Solenthaler (4.13) is used, also between the fluids");
    }

    Conventions& conventions = scene_.conventions;
    conventions.rest_density = 0;
    for (const Material& material : scene_.materials) {
      conventions.rest_density = std::max(conventions.rest_density, material.density);
    }
    conventions.mass = volume_fraction * conventions.rest_density * conventions.cell_volume();
    scene_.flow_speed = estimate_flow_speed(scene_);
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

  /// `engine` holds the settings of the peer's rigid-body engine, which has a gravity of its own.
  void compare_body_gravity(JsonObject engine) {
    if (std::ranges::none_of(scene_.solids,
                             [](const Solid& solid) { return solid.free.has_value(); }))
      return;
    if (engine.vector("gravity").value_or(Vec3d{0, -9.81, 0}) != scene_.gravity) {
      warn(engine, "gravity", "bodies fall by Configuration.gravitation, which differs");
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
    const int method = config.integer("boundaryHandlingMethod", {0, 2}).value_or(2);
    peer_samples_meshes_ = method == 0 && scene_.conventions.dim == 3;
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
    config.require_all_read_or_empty();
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
      config.fail("gradKernel", "must equal kernel, or be spiky (3) beside poly6 (2)");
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
    // Under --solver, a file that was not made for WCSPH gets the derived stiffness.
    if (own_section(config) == nullptr) return;
    JsonObject section = config.object("WCSPH");
    settings_.stiffness = section.number("stiffness", {1e-9, 1e12}).value_or(50);
    settings_.tait_exponent = section.integer("exponent", {1, 20}).value_or(7);
    section.require_all_read_or_empty();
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
    section.require_all_read_or_empty();
  }

  /// The fluid that a block or an emitter names, which has the peer's defaults until Materials says
  /// more.
  std::size_t material_of(JsonObject& object) {
    const std::string id = object.text("id").value_or("Fluid");
    if (const Material* known = find_material(id))
      return static_cast<std::size_t>(known - scene_.materials.data());
    if (scene_.materials.size() == max_materials)
      object.fail("id", fmt::format("makes more than {} fluids", max_materials));
    scene_.materials.push_back({id, 1000, 0.01, 10'000});
    return scene_.materials.size() - 1;
  }

  Material* find_material(const std::string& id) {
    for (Material& material : scene_.materials) {
      if (material.name == id) return &material;
    }
    return nullptr;
  }

  void read_block(JsonObject& block) {
    require_off(block, "denseMode", "staggered lattices");
    const Vec3d scale = block.vector("scale").value_or(Vec3d{1, 1, 1});
    const Vec3d translation = block.vector("translation").value_or(Vec3d{});
    const Vec3d low = each_times(scale, block.vector("start").value_or(Vec3d{})) + translation;
    const Vec3d high = each_times(scale, block.vector("end").value_or(Vec3d{})) + translation;
    const double d = scene_.conventions.spacing;

    FluidBlock fluid{{}, {1, 1, 1}};
    for (int axis = 0; axis < scene_.conventions.dim; ++axis) {
      const double count = std::round((high[axis] - low[axis]) / d) - 1;
      if (count < 1) block.fail("end", "must lie at least two spacings beyond start on each axis");
      if (count == 1)
        warn(block, "end",
             "the block is one particle thick; it is used, but the peer leaves it out");
      fluid.count[axis] = static_cast<std::size_t>(std::min(count, 1e15));
      fluid.first[axis] = low[axis] + d;
    }
    fluid.material = material_of(block);
    fluid.velocity = block.vector("initialVelocity").value_or(Vec3d{});
    fluid.angular_velocity = block.vector("initialAngularVelocity").value_or(Vec3d{});
    if (scene_.conventions.dim == 2) {
      fluid.velocity.z = fluid.angular_velocity.x = fluid.angular_velocity.y = 0;
    }
    block.ignore({"visMesh"});
    block.require_all_read_or_empty();
    scene_.blocks.push_back(fluid);
  }

  void read_emitter(JsonObject& object) {
    Emitter emitter;
    emitter.material = material_of(object);
    const auto width =
        static_cast<std::size_t>(object.integer("width", {1, max_emitter_side}).value_or(5));
    const auto height =
        static_cast<std::size_t>(object.integer("height", {1, max_emitter_side}).value_or(5));
    const bool round = object.integer("type", {0, 1}) == 1;
    emitter.rows = round ? width : height;
    emitter.centre = object.vector("translation").value_or(Vec3d{});
    Mat3d rotation = read_rotation(object, {0, 0, 1});
    if (scene_.conventions.dim == 2) {
      emitter.centre.z = 0;
      rotation = rotation_by({0, 0, object.number("rotationAngle", any).value_or(0)});
    } else {
      emitter.columns = width;
      emitter.round_radius = round ? static_cast<double>(width) / 2 : 0;
    }
    emitter.direction = rotation * Vec3d{1, 0, 0};
    emitter.up = rotation * Vec3d{0, 1, 0};
    emitter.speed = object.number("velocity", positive).value_or(1);
    emitter.start = object.number("emitStartTime", not_negative).value_or(0);
    emitter.stop = object.number("emitEndTime", {0, 1e300}).value_or(emitter.stop);
    object.ignore({"comment"});
    object.require_all_read_or_empty();
    scene_.emitters.push_back(emitter);
  }

  void read_material(JsonObject& material) {
    const std::optional<std::string> id = material.text("id");
    if (!id) return warn(material, "id", "is missing, so the material is unused, as in the peer");
    if (!described_materials_.insert(*id).second)
      material.fail("id", "is that of an earlier material");
    Material* own = find_material(*id);
    if (own == nullptr)
      return warn(material, "id", "unused, since no block or emitter has this id");
    own->density = material.number("density0", {1e-3, 1e6}).value_or(own->density);
    own->emission_limit =
        material.number("maxEmitterParticles", not_negative).value_or(own->emission_limit);
    if (material.flag("emitterReuseParticles").value_or(false)) {
      warn(material, "emitterReuseParticles",
           "no particle is reused, so emitters stop at maxEmitterParticles");
    }
    const int method = material.integer("viscosityMethod", choice).value_or(1);
    if (method > 1) material.fail("viscosityMethod", "must be 0 (none) or 1 (standard)");
    JsonObject viscosity = material.object("Standard viscosity");
    const double nu = viscosity.number("viscosity", not_negative).value_or(0.01);
    own->viscosity = method == 1 ? nu : 0;
    if (method == 1) {
      require_off(viscosity, "viscosityBoundary", "wall friction");
      viscosity.require_all_read_or_empty();
    }
    JsonObject xsph = material.object("XSPH");
    require_off(xsph, "xsph", "XSPH filter");
    require_off(xsph, "xsphBoundary", "XSPH filter");
    if (material.integer("vorticityMethod", choice).value_or(0) != 0) {
      warn(material, "vorticityMethod", "ignored: the flow gets no added vorticity");
    }
    require_off(material, "dragMethod", "air drag");
    require_off(material, "surfaceTensionMethod", "model that matches the peer's surface tension");
    require_off(material, "elasticityMethod", "elasticity");
    for (const char* key : {"viscosity", "viscosityBoundary", "xsph", "xsphBoundary"}) {
      if (material.has(key)) warn(material, key, misplaced);
      material.ignore({key});
    }
    // The settings of methods that are switched off.
    material.ignore({"Akinci et al. 2013", "Becker & Teschner 2007", "Becker et al. 2009",
                     "Bender and Koschier 2017", "Bender et al. 2017", "Gissler et al. 2017",
                     "He et al. 2014", "Jeske et al. 2023", "Kugelstadt et al. 2021",
                     "Liu et al. 2021", "Macklin et al. 2014", "Peer et al. 2015",
                     "Peer et al. 2016", "Peer et al. 2018", "Takahashi et al. 2015 (improved)",
                     "Vorticity confinement", "Weiler et al. 2018",
                     "Zorilla, Ritter, et al. 2020"});
    material.ignore({"colorField", "colorMapType", "renderMinValue", "renderMaxValue", "visible",
                     "emitterBoxMin", "emitterBoxMax"});
    material.require_all_read_or_empty();
  }

  std::optional<FreeBody> read_dynamics(JsonObject& body) const {
    if (!body.flag("isDynamic").value_or(false)) return std::nullopt;
    FreeBody free{body.number("density", {1e-3, 1e6}).value_or(1),
                  body.vector("velocity").value_or(Vec3d{}),
                  body.vector("angularVelocity").value_or(Vec3d{}),
                  body.number("restitution", {0, 1}).value_or(0.6),
                  body.number("friction", {0, 10}).value_or(0.2)};
    if (scene_.conventions.dim == 2)
      free.velocity.z = free.angular_velocity.x = free.angular_velocity.y = 0;
    return free;
  }

  void read_body(JsonObject& body) {
    if (body.flag("isAnimated").value_or(false)) {
      body.fail("isAnimated",
                "must be false: sphbench runs no scripts, but its own scene format has motion");
    }
    const std::optional<FreeBody> free = read_dynamics(body);
    const std::optional<std::string> file = body.text("geometryFile");
    if (!file) body.fail("geometryFile", "is missing");

    const Vec3d scale = body.vector("scale").value_or(Vec3d{1, 1, 1});
    const Vec3d translation = body.vector("translation").value_or(Vec3d{});
    const Mat3d rotation = read_rotation(body, {1, 0, 0});
    if (!body.text("particleFile").value_or("").empty()) {
      warn(body, "particleFile", "the mesh is sampled instead");
    }
    if (free && !body.has("rotationAxis") && body.number("rotationAngle", any).value_or(0) != 0) {
      warn(body, "rotationAngle",
           "turns about x; without rotationAxis the peer's body is not turned");
    }
    if (body.integer("samplingMode", {0, 1}).value_or(0) == 0 && peer_samples_meshes_) {
      warn(body, "samplingMode",
           "regular sampling (1) replaces the peer's default, Poisson discs (0)");
    }
    if (body.number("mapThickness", any).value_or(0) != 0) {
      warn(body, "mapThickness", "boundary particles lie on the mesh itself");
    }
    // Keys for display, for maps, and for the rigid-body engine.
    body.ignore({"id", "color", "isWall", "mapInvert", "mapResolution", "mapFile", "density",
                 "restitution", "friction", "collisionObjectType", "collisionObjectScale",
                 "collisionObjectFileName", "invertSDF", "resolutionSDF", "thicknessSDF",
                 "testMesh", "flatShading", "velocity", "angularVelocity"});
    body.require_all_read_or_empty();

    Solid& solid = scene_.solids.emplace_back(Solid{*file, {}});
    solid.triangles = body.naming_errors(
        "geometryFile", [&] { return read_mesh(beside(path_.parent_path(), *file)); });
    solid.free = free;
    for (Triangle& triangle : solid.triangles) {
      for (Vec3d& x : triangle) x = rotation * each_times(scale, x) + translation;
    }
  }

  static constexpr const char* misplaced =
      "ignored, as in SPlisHSPlasH 2.16, which reads it from its method's own section";

  std::filesystem::path path_;
  Scene scene_;
  SolverSettings settings_;
  std::vector<std::string> warnings_;
  std::set<std::string> described_materials_;
  bool peer_samples_meshes_ = false;
};

}  // namespace

SceneFile read_splishsplash_scene(const std::filesystem::path& path, const std::string& solver) {
  return Reader(path).read(solver);
}

}  // namespace sphbench
