#include "io/scenes/scene_layout.hpp"

#include <algorithm>
#include <cmath>

#include "io/meshes/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "io/scenes/cell_keys.hpp"
#include "io/scenes/emitter_keys.hpp"
#include "io/scenes/key_ranges.hpp"
#include "io/scenes/matter_keys.hpp"
#include "io/scenes/option_keys.hpp"
#include "io/scenes/placement_keys.hpp"
#include "io/scenes/solid_keys.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/setup/flow_speed.hpp"

namespace sphbench {
namespace {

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
    root.attempt([&] { read_periodic(root); });
    root.attempt([&] { read_sliding_walls(root); });
    for (JsonObject& fluid : root.objects("fluid", max_scene_parts))
      root.attempt([&] { read_fluid(fluid); });
    root.attempt([&] { snap_tank(root, scene_); });
    for (JsonObject& emitter : root.objects("emitters", max_scene_parts))
      root.attempt([&] { read_emitter(emitter, scene_); });
    for (auto& solid : root.named_objects("solids", max_scene_parts))
      root.attempt([&] { read_solid(solid.first, solid.second, assets_, scene_); });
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
    apply_preset(read_preset(root), scene_);
    if (const auto support = root.number("support_in_spacings", {1.01, 8}))
      c.support = d_ * *support;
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

  /// The box's length is checked with the particles, since options may change the support.
  void read_periodic(JsonObject& root) {
    for (const std::string& name : root.texts("periodic")) {
      const std::size_t axis = root.index_among("periodic", name, {"x", "y", "z"});
      if (axis == 2 && dim_ == 2) root.fail("periodic", "names z, which a 2D scene does not have");
      if (scene_.periodic[axis]) root.fail("periodic", "names " + name + " twice");
      if (!root.has("tank")) root.fail("periodic", "needs a tank, whose sides it joins");
      scene_.periodic[axis] = true;
    }
  }

  void read_sliding_walls(JsonObject& root) {
    JsonObject walls = root.object("sliding_walls");
    for (std::size_t face = 0; face < scene_.sliding_walls.size(); ++face) {
      const int axis = static_cast<int>(face / 2);
      const std::string letter(1, static_cast<char>('x' + axis));
      const std::string name = (face % 2 == 0 ? "-" : "+") + letter;
      const Vec3d velocity = read_planar(walls, name, scene_);
      if (!walls.has(name)) continue;
      if (!root.has("tank")) root.fail("sliding_walls", "needs a tank, whose walls it moves");
      if (!scene_.has_friction())
        root.fail("sliding_walls", "needs no_slip: a wall that slips drags nothing along");
      if (axis >= dim_) walls.fail(name, "is no wall of a 2D scene");
      if (scene_.periodic[face / 2]) walls.fail(name, "is a periodic side, and has no wall");
      if (velocity[axis] != 0)
        walls.fail(name, "must lie in the wall's plane, so its " + letter + " must be 0");
      scene_.sliding_walls[face] = velocity;
    }
    walls.require_all_read();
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
      std::vector<Triangle> outline = placed(mesh_named_in(fluid, assets_), fluid, scene_);
      return fluid.naming_errors("mesh", [&] { return block_inside(outline, scene_.conventions); });
    }
    JsonObject object = fluid.object(shape);
    if (shape == "block") return block_in(read_box(object, dim_));
    if (shape == "cells") return read_cells(object, scene_.conventions);
    FluidBlock block{{}, {1, 1, 1}};
    if (shape == "sphere") {
      const Vec3d centre = read_point(object, "centre", scene_);
      const double across =
          std::max(std::round(2 * object.required_number("radius", positive) / d_), 1.0);
      const Vec3d half = across * d_ / 2 * Vec3d{1, 1, 1};
      block = block_in({centre - half, centre + half});
      block.round = true;
    } else {
      block.first = read_point(object, "first", scene_);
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
    const std::string shape = fluid.one_of({"block", "cells", "sphere", "lattice", "file", "mesh"});
    if (shape == "file") return read_particle_file(fluid);
    FluidBlock block = read_shape(fluid, shape);
    block.velocity = read_planar(fluid, "velocity", scene_);
    block.angular_velocity = read_axial(fluid, "angular_velocity", scene_);
    block.strain_rate = read_planar(fluid, "strain_rate", scene_);
    block.material = read_material(fluid, scene_);
    block.filling = read_filling(fluid, dim_);
    block.around = fluid.flag("around").value_or(false);
    fluid.require_all_read();
    scene_.blocks.push_back(block);
  }

  void read_particle_file(JsonObject& fluid) {
    const std::string name = *fluid.text("file");
    const Vec3d shift = read_planar(fluid, "translate", scene_);
    const Vec3d velocity = read_planar(fluid, "velocity", scene_);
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

  double d_;
  int dim_ = 3;
  SceneAssets& assets_;
  Scene scene_;
};

}  // namespace

Scene read_layout(JsonObject& root, double spacing, SceneAssets& assets) {
  return LayoutReader(spacing, assets).read(root);
}

Preset read_preset(JsonObject& root) {
  if (const std::optional<Preset> named = root.choice("preset", preset_names)) return *named;
  return root.object("tension").has("sigma") ? Preset::accurate : Preset::published;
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
