#include "io/scenes/scene_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/meshes/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "io/scenes/matter_keys.hpp"
#include "io/scenes/option_keys.hpp"
#include "kernels/base/mat3.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/geometry/upright.hpp"
#include "solvers/setup/flow_speed.hpp"

namespace sphbench {
namespace {

using Range = JsonObject::Range;
constexpr Range positive{1e-9, 1e9}, not_negative{0, 1e9}, densities{1e-3, 1e6}, share{0, 1};
constexpr double degree = std::numbers::pi / 180;

constexpr std::array<Named<SolidRole>, 4> role_names{{{"auto", SolidRole::by_fluid},
                                                      {"obstacle", SolidRole::obstacle},
                                                      {"container", SolidRole::container},
                                                      {"sheet", SolidRole::sheet}}};

class LayoutReader {
 public:
  LayoutReader(double spacing, SceneAssets& assets) : d_(spacing), assets_(assets) {}

  Scene read(JsonObject& root) {
    dim_ = root.integer("dim", {2, 3}).value_or(3);
    if (dim_ == 2) root.allow_planar_vectors();
    read_particles(root);
    read_gravity(root);
    read_scene_options(root, scene_);
    root.attempt([&] { read_heat(root.object("heat"), scene_); });
    if (root.has("tank")) root.attempt([&] { scene_.tank = read_box(root.object("tank"), dim_); });
    if (scene_.tank && dim_ == 2) scene_.tank->low.z = scene_.tank->high.z = 0;
    for (JsonObject& fluid : root.objects("fluid", max_scene_parts))
      root.attempt([&] { read_fluid(fluid); });
    for (JsonObject& emitter : root.objects("emitters", max_scene_parts))
      root.attempt([&] { read_emitter(emitter); });
    for (auto& solid : root.named_objects("solids", max_scene_parts))
      root.attempt([&] { read_solid(solid.first, solid.second); });
    if (root.objects("fluid").empty() && root.objects("emitters").empty() &&
        std::none_of(scene_.solids.begin(), scene_.solids.end(),
                     [](const Solid& solid) { return solid.moves(); })) {
      root.fail_missing("fluid", "; a scene needs fluid, an emitter or a solid that moves");
    }
    if (!root.has("flow_speed"))
      scene_.flow_speed = std::max(estimate_flow_speed(scene_), capillary_speed(scene_));
    return scene_;
  }

 private:
  /// A position or a velocity, which in 2D lies in the plane.
  Vec3d planar(JsonObject& object, const std::string& key) {
    Vec3d v = object.vector(key).value_or(Vec3d{});
    // One number for all axes means those that there are.
    if (dim_ == 2 && v.z != 0 && (v.z != v.x || v.z != v.y))
      scene_.warnings.push_back(object.place(key) + ": its z is dropped, since the scene is 2D");
    if (dim_ == 2) v.z = 0;
    return v;
  }
  /// An axis of rotation, which in 2D is z.
  Vec3d axial(JsonObject& object, const std::string& key) const {
    const Vec3d v = object.vector(key).value_or(Vec3d{});
    if (dim_ == 2 && (v.x != 0 || v.y != 0)) object.fail(key, "must be [0, 0, z] in 2D");
    return v;
  }
  Vec3d point(JsonObject& object, const std::string& key) {
    if (!object.has(key)) object.fail_missing(key);
    return planar(object, key);
  }

  void read_particles(JsonObject& root) {
    double heaviest = 0;
    for (auto& [name, object] : root.named_objects("materials", max_materials)) {
      Material& material = scene_.materials.emplace_back(Material{name});
      material.density = object.number("density", densities).value_or(material.density);
      material.viscosity = object.number("viscosity", not_negative).value_or(0);
      material.emission_limit =
          object.number("emission_limit", {0, 1e18}).value_or(material.emission_limit);
      if (object.has("solid")) material.solid = read_solid_state(object.object("solid"));
      object.require_all_read();
      heaviest = std::max(heaviest, material.density);
    }
    Conventions& c = scene_.conventions;
    c = Conventions::for_spacing(d_, dim_, heaviest > 0 ? heaviest : 1000);
    c.support = d_ * root.number("support_in_spacings", {1.01, 8}).value_or(2);
    c.mass *= root.number("mass_in_cells", {0.01, 100}).value_or(1);
    c.kernel = root.choice("kernel", kernel_names).value_or(c.kernel);
  }

  void read_gravity(JsonObject& root) {
    const Vec3d g = root.vector("gravity").value_or(scene_.gravity);
    const bool is_diagonal = g.z != 0 && g.z == g.x && g.z == g.y;
    if (is_diagonal)
      scene_.warnings.push_back(root.place("gravity") +
                                ": it pulls along every axis alike; is [0, -9.81, 0] meant?");
    if (dim_ == 2 && g.z != 0 && !is_diagonal)
      root.refuse("gravity", "must have no z in a 2D scene, which lies in the plane of x and y");
    scene_.gravity = {g.x, g.y, dim_ == 2 ? 0 : g.z};
  }

  /// As many whole cells as fit.
  FluidBlock block_in(const Box& box) const {
    FluidBlock block{{}, {1, 1, 1}};
    for (int axis = 0; axis < dim_; ++axis) {
      block.first[axis] = box.low[axis] + d_ / 2;
      block.count[axis] =
          static_cast<std::size_t>(std::clamp(box.size()[axis] / d_ + 0.01, 1.0, 1e15));
    }
    return block;
  }

  FluidBlock read_shape(JsonObject& fluid, const std::string& shape) {
    if (shape == "mesh") {
      std::vector<Triangle> outline = placed(mesh_named_in(fluid), fluid);
      return fluid.naming_errors("mesh", [&] { return block_inside(outline, scene_.conventions); });
    }
    JsonObject object = fluid.object(shape);
    if (shape == "block") return block_in(read_box(object, dim_));
    FluidBlock block{{}, {1, 1, 1}};
    if (shape == "sphere") {
      const Vec3d centre = point(object, "centre");
      const double across =
          std::max(std::round(2 * object.required_number("radius", positive) / d_), 1.0);
      const Vec3d half = across * d_ / 2 * Vec3d{1, 1, 1};
      block = block_in({centre - half, centre + half});
      block.round = true;
    } else {
      block.first = point(object, "first");
      const Vec3d count = object.required_vector("count");
      for (int axis = 0; axis < dim_; ++axis) {
        if (count[axis] < 1 || count[axis] != std::floor(count[axis]))
          object.fail("count", "must be whole numbers from 1");
        block.count[axis] = static_cast<std::size_t>(count[axis]);
      }
      block.round = object.flag("round").value_or(false);
    }
    object.require_all_read();
    return block;
  }

  void read_fluid(JsonObject& fluid) {
    const std::string shape = fluid.one_of({"block", "sphere", "lattice", "file", "mesh"});
    if (shape == "file") return read_particle_file(fluid);
    FluidBlock block = read_shape(fluid, shape);
    block.velocity = planar(fluid, "velocity");
    block.angular_velocity = axial(fluid, "angular_velocity");
    block.strain_rate = planar(fluid, "strain_rate");
    block.material = read_material(fluid, scene_);
    block.filling = read_filling(fluid, dim_);
    block.around = fluid.flag("around").value_or(false);
    fluid.require_all_read();
    scene_.blocks.push_back(block);
  }

  void read_particle_file(JsonObject& fluid) {
    const std::string name = *fluid.text("file");
    const Vec3d shift = planar(fluid, "translate");
    const Vec3d velocity = planar(fluid, "velocity");
    const std::size_t material = read_material(fluid, scene_);
    const Filling filling = read_filling(fluid, dim_);
    fluid.require_all_read();
    if (!assets_.particles.contains(name)) {
      const ParticleTable table = fluid.naming_errors("file", [&] {
        return sphbench::read_particles(beside(assets_.folder, name),
                                        Columns({Quantity::vx, Quantity::vy, Quantity::vz}));
      });
      const VectorField<double> x = table.position();
      const VectorField<double> v = table.vectors(Quantity::vx);
      ParticleSet& set = assets_.particles[name];
      set.name = table.source;
      for (std::size_t i = 0; i < table.size(); ++i) {
        if (dim_ == 2 && (x.z[i] != 0 || v.z[i] != 0)) {
          throw InputError(table.place(i) + ": z and vz must be 0 in a 2D scene");
        }
        set.position.push_back(x[i]);
        set.velocity.push_back(v[i]);
      }
    }
    ParticleSet& set = scene_.particle_sets.emplace_back(assets_.particles[name]);
    for (Vec3d& x : set.position) x += shift;
    for (Vec3d& v : set.velocity) v += velocity;
    set.material = material;
    set.filling = filling;
  }

  /// The direction of a nozzle's height, if the file gives none.
  Vec3d upwards_across(const Vec3d& direction) const {
    const Vec3d any = any_normal_to(direction);
    const Vec3d up = up_against(scene_.gravity);
    const Vec3d across = up - dot(up, direction) * direction;
    const bool is_vertical = length(across) < 1e-3;
    return is_vertical || length(cross(any, across)) < 1e-9 ? any : across;
  }

  void read_emitter(JsonObject& object) {
    Emitter emitter;
    emitter.centre = point(object, "centre");
    const Vec3d direction = point(object, "direction");
    if (length(direction) == 0) object.fail("direction", "must not be zero");
    emitter.direction = direction / length(direction);
    const Vec3d up = object.has("up") ? planar(object, "up") : upwards_across(emitter.direction);
    emitter.up = up - dot(up, emitter.direction) * emitter.direction;
    if (!(length(emitter.up) > 1e-6 * length(up)))
      object.fail("up", "must not lie along direction");
    emitter.up = emitter.up / length(emitter.up);

    const auto sites = [&](const std::string& key) {
      const double count = std::max(std::round(object.required_number(key, positive) / d_), 1.0);
      if (count > max_emitter_side)
        object.fail(key, fmt::format("is over {} spacings", max_emitter_side));
      return static_cast<std::size_t>(count);
    };
    const std::string size = object.one_of({"height", "diameter"});
    emitter.rows = sites(size);
    if (dim_ == 3) emitter.columns = size == "height" ? sites("width") : emitter.rows;
    if (dim_ == 3 && size == "diameter")
      emitter.round_radius = static_cast<double>(emitter.rows) / 2;
    const std::string pace = object.one_of({"speed", "rate"});
    emitter.speed = object.required_number(pace, positive);
    if (pace == "rate") {
      emitter.speed *= d_ / (static_cast<double>(layer_of(emitter, d_).size()) *
                             scene_.conventions.cell_volume());
    }
    emitter.start = object.number("start", not_negative).value_or(0);
    emitter.stop = object.number("stop", {emitter.start, 1e9}).value_or(emitter.stop);
    emitter.material = read_material(object, scene_);
    if (object.has("motion")) emitter.motion = read_motion(object.object("motion"));
    object.require_all_read();
    scene_.emitters.push_back(emitter);
  }

  const std::vector<Triangle>& mesh_named_in(JsonObject& object) {
    const std::string name = *object.text("mesh");
    if (!assets_.meshes.contains(name)) {
      assets_.meshes[name] =
          object.naming_errors("mesh", [&] { return read_mesh(beside(assets_.folder, name)); });
    }
    return assets_.meshes[name];
  }

  std::vector<Triangle> placed(std::vector<Triangle> triangles, JsonObject& object) const {
    Vec3d scale = object.vector("scale").value_or(Vec3d{1, 1, 1});
    if (dim_ == 2 && scale.z == 0) scale.z = 1;
    const Mat3d rotation = rotation_by(degree * axial(object, "rotate"));
    const Vec3d shift = object.vector("translate").value_or(Vec3d{});
    for (Triangle& triangle : triangles) {
      for (Vec3d& x : triangle) x = rotation * each_times(scale, x) + shift;
    }
    return triangles;
  }

  std::vector<Triangle> read_surface(JsonObject& solid) {
    const std::string shape = solid.one_of({"box", "sphere", "cylinder", "mesh", "triangles"});
    if (shape == "box") return solid_box("", read_box(solid.object(shape), dim_)).triangles;
    if (shape == "mesh") return mesh_named_in(solid);
    if (shape == "triangles") {
      const std::vector<Vec3d> corners = solid.vectors("triangles");
      if (corners.empty() || corners.size() % 3 != 0)
        solid.fail("triangles", "must list three corners for each");
      std::vector<Triangle> triangles(corners.size() / 3);
      for (std::size_t k = 0; k < corners.size(); ++k) triangles[k / 3][k % 3] = corners[k];
      return triangles;
    }
    JsonObject object = solid.object(shape);
    const double radius = object.required_number("radius", positive);
    const Vec3d from = object.required_vector(shape == "sphere" ? "centre" : "from");
    const Vec3d to = shape == "sphere" ? from : object.required_vector("to");
    object.require_all_read();
    if (shape == "sphere") return solid_sphere("", from, radius).triangles;
    if (to == from) object.fail("to", "must differ from from");
    return solid_cylinder("", from, to, radius).triangles;
  }

  void read_solid(const std::string& name, JsonObject& object) {
    Solid solid{name, placed(read_surface(object), object)};
    solid.role = object.choice("role", role_names).value_or(solid.role);
    solid.inset = object.flag("inset").value_or(true);
    for (const JsonObject& region : object.objects("dense", max_scene_parts)) {
      solid.dense_regions.push_back(read_box(region, dim_));
    }
    // More would crowd the cells past what the SIMD back ends take.
    solid.dense_factor = object.number("dense_factor", {1, 20}).value_or(solid.dense_factor);
    if (object.has("motion")) solid.motion = read_motion(object.object("motion"));
    if (object.has("free")) solid.free = read_free(object.object("free"));
    if (solid.motion && solid.free) object.fail("free", "and motion exclude each other");
    object.require_all_read();
    scene_.solids.push_back(std::move(solid));
  }

  Motion read_motion(JsonObject object) {
    Motion motion;
    motion.velocity = planar(object, "velocity");
    motion.angular_velocity = axial(object, "angular_velocity");
    motion.stroke = planar(object, "stroke");
    motion.swing = degree * axial(object, "swing");
    if (object.has("stroke") || object.has("swing"))
      motion.period = object.required_number("period", positive);
    if (object.has("pivot")) motion.pivot = planar(object, "pivot");
    for (JsonObject& waypoint : object.objects("path")) {
      const double earliest = motion.path.empty() ? 0 : motion.path.back().time;
      const double time = waypoint.required_number("time", not_negative);
      if (time <= earliest) waypoint.fail("time", "must be later than the one before, and than 0");
      motion.path.push_back({time, point(waypoint, "offset")});
      waypoint.require_all_read();
    }
    motion.start = object.number("start", not_negative).value_or(0);
    motion.stop = object.number("stop", {motion.start, 1e9}).value_or(motion.stop);
    motion.ramp = object.number("ramp", not_negative).value_or(0);
    object.require_all_read();
    return motion;
  }

  FreeBody read_free(JsonObject object) {
    FreeBody body{0, planar(object, "velocity"), axial(object, "angular_velocity"),
                  object.number("restitution", share).value_or(0),
                  object.number("friction", {0, 10}).value_or(0)};
    if (object.has("mass") && object.one_of({"density", "mass"}) == "mass") {
      body.mass = object.number("mass", {1e-15, 1e15});
    } else {
      body.density = object.required_number("density", densities);
    }
    object.require_all_read();
    return body;
  }

  double d_;
  int dim_ = 3;
  SceneAssets& assets_;
  Scene scene_;
};

}  // namespace

Scene read_layout(JsonObject& root, double spacing, SceneAssets& assets) {
  return LayoutReader(spacing, assets).read(root);
}

Box read_box(JsonObject object, int dim) {
  Box box{object.required_vector("low"), object.required_vector("high")};
  object.require_all_read();
  for (int axis = 0; axis < dim; ++axis) {
    if (box.high[axis] <= box.low[axis]) object.fail("high", "must exceed low along each axis");
  }
  if (dim == 2) {
    box.high.z = std::max(box.size().x, box.size().y);
    box.low.z = -box.high.z;
  }
  return box;
}

std::size_t read_material(JsonObject& object, const Scene& scene) {
  const std::optional<std::string> name = object.text("material");
  if (!name && scene.materials.size() > 1) object.fail_missing("material");
  return name ? object.index_among("material", *name, names_of(scene.materials)) : 0;
}

}  // namespace sphbench
