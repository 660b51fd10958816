#include "io/scenes/splishsplash_scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/meshes/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "io/scenes/splishsplash/keys.hpp"
#include "io/text/json_object.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"
#include "kernels/base/mat3.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/setup/flow_speed.hpp"

namespace sphbench::splishsplash {
namespace {

// The peer's particle is this fraction of a lattice cell.
constexpr double volume_fraction = 0.8;

/// The turn that `rotationAxis` and `rotationAngle` give.
Mat3d read_rotation(JsonObject& object, const Vec3d& default_axis) {
  const double angle = object.number("rotationAngle", any).value_or(0);
  const Vec3d axis = object.vector("rotationAxis").value_or(default_axis);
  if (length(axis) == 0 && angle != 0) object.fail("rotationAxis", "must not be zero");
  return rotation_by(angle == 0 ? Vec3d{} : angle / length(axis) * axis);
}

class Reader : SectionReader {
 public:
  Reader(std::filesystem::path path, SceneFile& file)
      : SectionReader(file), path_(std::move(path)) {}

  void read(const std::string& solver) {
    const nlohmann::json json = read_json(path_);
    JsonObject root(json, path_.string());
    scene_.name = path_.stem().string();
    root.gather_errors([&] { read_sections(root, solver); });
    if (scene_.materials.empty()) {
      // Such as another program's JSON.
      const std::vector<std::string> unread = root.unread_keys();
      root.fail("FluidBlocks",
                "must hold at least one block of fluid" +
                    (unread.empty() ? ""
                                    : "; " + excerpt(unread[0]) + " is no key of a scene" +
                                          root.hint_for(unread[0])));
    }
    scene_.viscosity = {
        states_viscosity_method_ ? ViscosityModel::standard : physical_viscosity_of(scene_.preset),
        scene_.materials[0].viscosity};
    if (scene_.is_mixture()) {
      warn(root, "Materials",
           "the viscosity of Solenthaler (4.13) is used, also between the fluids");
    }

    Conventions& conventions = scene_.conventions;
    conventions.rest_density = 0;
    for (const Material& material : scene_.materials) {
      conventions.rest_density = std::max(conventions.rest_density, material.density);
    }
    // The peer's fluid first settles into a denser packing. An evolved density would keep it loose.
    const double fill = scene_.preset == Preset::published ? volume_fraction : 1;
    conventions.mass = fill * conventions.rest_density * conventions.cell_volume();
    scene_.flow_speed = estimate_flow_speed(scene_);
  }

 private:
  void read_sections(JsonObject& root, const std::string& solver) {
    peer_samples_meshes_ = read_configuration(root.object("Configuration"), solver, file_);
    const auto read_each = [&](const char* key, std::size_t most,
                               void (Reader::*read_one)(JsonObject&)) {
      for (JsonObject& entry : root.objects(key, most))
        root.attempt([&] { (this->*read_one)(entry); });
    };
    read_each("FluidBlocks", SIZE_MAX, &Reader::read_block);
    read_each("FluidModels", max_scene_parts, &Reader::read_model);
    read_each("Emitters", max_scene_parts, &Reader::read_emitter);
    read_each("Materials", SIZE_MAX, &Reader::read_material);
    read_each("RigidBodies", max_scene_parts, &Reader::read_body);
    compare_body_gravity(root.object("Simulation"));
    root.ignore({"Name", "cameraPosition", "cameraLookat"});
    for (const std::string& key : root.unread_keys()) {
      const bool is_mechanism = key.ends_with("Joints") || key == "RigidBodySprings";
      if (!is_mechanism && key != "AnimationFields" && key != "TriangleModels" &&
          key != "TetModels")
        continue;
      root.refuse(key, is_mechanism ? "must be empty: sphbench has no joints or motors"
                                    : "must be empty: sphbench has none");
      root.ignore({key.c_str()});
    }
    warn_of_unread(root);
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
    material_of(block);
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
    if (scene_.conventions.dim == 2 && std::round((high.z - low.z) / d) < 3) {
      warn(block, "end",
           "the block is used, but the peer leaves out one that spans under three spacings in z, "
           "even in 2D");
    }
    read_start(block, fluid);
    scene_.blocks.push_back(fluid);
  }

  /// The keys that end a block and a model alike.
  void read_start(JsonObject& object, FluidBlock& fluid) {
    fluid.material = material_of(object);
    fluid.velocity = object.vector("initialVelocity").value_or(Vec3d{});
    fluid.angular_velocity = object.vector("initialAngularVelocity").value_or(Vec3d{});
    if (scene_.conventions.dim == 2) {
      fluid.velocity.z = fluid.angular_velocity.x = fluid.angular_velocity.y = 0;
    }
    object.ignore({"visMesh"});
    warn_of_unread(object);
  }

  std::vector<Triangle> read_placed_mesh(JsonObject& object, const std::string& key,
                                         const std::string& name) const {
    const Vec3d scale = object.vector("scale").value_or(Vec3d{1, 1, 1});
    const Vec3d translation = object.vector("translation").value_or(Vec3d{});
    const Mat3d rotation = read_rotation(object, {1, 0, 0});
    std::vector<Triangle> triangles =
        object.naming_errors(key, [&] { return read_mesh(beside(path_.parent_path(), name)); });
    for (Triangle& triangle : triangles) {
      for (Vec3d& x : triangle) x = rotation * each_times(scale, x) + translation;
    }
    return triangles;
  }

  void read_model(JsonObject& model) {
    material_of(model);
    require_off(model, "denseMode", "staggered lattices");
    if (model.flag("invert").value_or(false))
      model.refuse("invert", "must be false: only a mesh's inside is filled");
    model.ignore({"resolutionSDF"});
    const std::optional<std::string> name = model.text("particleFile");
    if (!name) model.fail_missing("particleFile");
    const std::string extension = lower_case(std::filesystem::path(*name).extension().string());
    if (extension != ".obj" && extension != ".ply") return read_particle_model(model, *name);
    const std::vector<Triangle> outline = read_placed_mesh(model, "particleFile", *name);
    FluidBlock fluid = model.naming_errors(
        "particleFile", [&] { return block_inside(outline, scene_.conventions); });
    read_start(model, fluid);
    scene_.blocks.push_back(fluid);
  }

  void read_particle_model(JsonObject& model, const std::string& name) {
    const Vec3d scale = model.vector("scale").value_or(Vec3d{1, 1, 1});
    if (scale.y != scale.x || scale.z != scale.x)
      warn(model, "scale", "its first number scales every axis of a particle file, as in the peer");
    const Vec3d translation = model.vector("translation").value_or(Vec3d{});
    const Mat3d rotation = read_rotation(model, {1, 0, 0});
    FluidBlock start;
    read_start(model, start);
    const ParticleTable table = model.naming_errors("particleFile", [&] {
      return read_particles(beside(path_.parent_path(), name), Columns());
    });
    ParticleSet set{table.source, {}, {}, start.material};
    const VectorField<double> stored = table.position();
    Vec3d centre;
    for (std::size_t i = 0; i < table.size(); ++i) {
      Vec3d x = rotation * (scale.x * stored[i]) + translation;
      if (scene_.conventions.dim == 2) x.z = 0;
      set.position.push_back(x);
      centre += x / static_cast<double>(table.size());
    }
    // As in the peer, these replace any velocities in the file.
    for (const Vec3d& x : set.position)
      set.velocity.push_back(start.velocity + cross(start.angular_velocity, x - centre));
    scene_.particle_sets.push_back(std::move(set));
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
    warn_of_unread(object);
    scene_.emitters.push_back(emitter);
  }

  static void read_emission_limit(JsonObject& material, Material& own) {
    own.emission_limit =
        material.number("maxEmitterParticles", not_negative).value_or(own.emission_limit);
  }

  void read_material(JsonObject& material) {
    const std::optional<std::string> id = material.text("id");
    if (!id) {
      if (Material* fluid = find_material("Fluid")) read_emission_limit(material, *fluid);
      return warn(
          material, "id",
          "is missing, so as in the peer only maxEmitterParticles applies, to the id Fluid");
    }
    if (!described_materials_.insert(*id).second)
      material.fail("id", "is that of an earlier material");
    Material* own = find_material(*id);
    if (own == nullptr)
      return warn(material, "id", "unused, since no block or emitter has this id");
    own->density = material.number("density0", {1e-3, 1e6}).value_or(own->density);
    read_emission_limit(material, *own);
    if (material.flag("emitterReuseParticles").value_or(false)) {
      warn(material, "emitterReuseParticles",
           "no particle is reused, so emitters stop at maxEmitterParticles");
    }
    const int method = material.integer("viscosityMethod", choice).value_or(1);
    states_viscosity_method_ = states_viscosity_method_ || material.has("viscosityMethod");
    if (method > 1) material.refuse("viscosityMethod", "must be 0 (none) or 1 (standard)");
    JsonObject viscosity = material.object("Standard viscosity");
    const double nu = viscosity.number("viscosity", not_negative).value_or(0.01);
    own->viscosity = method == 1 ? nu : 0;
    if (method == 1) {
      require_off(viscosity, "viscosityBoundary", "wall friction");
      warn_of_unread(viscosity);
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
    warn_of_unread(material);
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
      body.refuse("isAnimated",
                  "must be false: sphbench runs no scripts, but its own scene format has motion");
    }
    const std::optional<FreeBody> free = read_dynamics(body);
    const std::optional<std::string> file = body.text("geometryFile");
    if (!file) body.fail("geometryFile", "is missing");

    Solid solid{*file, read_placed_mesh(body, "geometryFile", *file)};
    solid.free = free;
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
    warn_of_unread(body);
    scene_.solids.push_back(std::move(solid));
  }

  std::filesystem::path path_;
  std::set<std::string> described_materials_;
  bool peer_samples_meshes_ = false, states_viscosity_method_ = false;
};

}  // namespace
}  // namespace sphbench::splishsplash

namespace sphbench {

SceneFile read_splishsplash_scene(const std::filesystem::path& path, const std::string& solver,
                                  Preset preset) {
  SceneFile file;
  file.scene.preset = preset;
  splishsplash::Reader(path, file).read(solver);
  return file;
}

}  // namespace sphbench
