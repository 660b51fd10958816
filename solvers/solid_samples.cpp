#include "solvers/solid_samples.hpp"

#include <algorithm>
#include <limits>

#include "kernels/errors.hpp"
#include "solvers/nozzle.hpp"
#include "solvers/walls.hpp"

namespace sphbench {

namespace {

// The body answers the pressure a step late, and a lighter one then overshoots ever further.
constexpr double least_density_share = 0.02;

}  // namespace

void SolidSamples::enclose(const Solid& container, InitialState& state) {
  Box box = bounds_of(container.triangles);
  box.high.y = std::numeric_limits<float>::max();  // It may have no lid.
  if (containers_++ == 0) {
    state.enclosure = box;
    if (container.moves()) state.enclosing_body = state.bodies.size();
  } else if (state.enclosure && !state.enclosing_body && !container.moves()) {
    state.enclosure->include(box.low);
    state.enclosure->include(box.high);
  } else if (state.enclosure) {
    state.enclosure.reset();
    state.enclosing_body.reset();
    state.warnings.emplace_back(
        "with several containers of which one moves, `escaped` sees no leak; add a tank around "
        "them");
  }
}

SolidSamples::SolidSamples(const Scene& scene, const std::vector<Vec3d>& fluid, InitialState& state)
    : scene_(scene), surfaces_(scene.solid_gap * scene.conventions.spacing) {
  std::vector<Solid> still;
  for (std::size_t s = 0; s < scene.solids.size(); ++s) {
    const Solid& solid = scene.solids[s];
    const WeldedMesh mesh(solid.triangles);
    if (mesh.empty()) throw InputError("the solid " + solid.name + " has no face with an area");
    Solid surface = take(solid, mesh, fluid, state);
    if (!solid.moves()) {
      still.push_back(std::move(surface));
      continue;
    }
    const BodySamples& body = state.bodies.emplace_back(body_of(s, mesh, surface));
    for (std::size_t k = 0; k < body.offsets.size(); ++k)
      surfaces_.insert(body.centre + body.offsets[k]);
  }
  for (const Emitter& emitter : scene.emitters)
    still.push_back(Nozzle(emitter, scene.conventions).sleeve());
  sample_solids(still, scene.conventions, state.boundary);
  for (std::size_t b = 0; b < state.boundary.size(); ++b) surfaces_.insert(state.boundary[b]);
}

Solid SolidSamples::take(const Solid& solid, const WeldedMesh& mesh,
                         const std::vector<Vec3d>& fluid, InitialState& state) {
  const Box box = bounds_of(solid.triangles);
  const auto warn = [&](const std::string& text) {
    state.warnings.push_back("the solid " + solid.name + ' ' + text);
  };
  if (length(box.size()) < scene_.conventions.spacing)
    warn("is smaller than a particle; is its unit the metre?");
  if (scene_.conventions.dim == 2 && (box.low.z > 0 || box.high.z <= 0))
    warn("does not cross z = 0, where a 2D scene lies");
  Solid surface = solid;
  if (solid.role == SolidRole::sheet) return surface;

  Region region{Interior(solid.triangles), solid.role == SolidRole::container,
                solid.role == SolidRole::container};
  if (solid.role == SolidRole::by_fluid && !solid.free) {
    const auto inside = std::count_if(fluid.begin(), fluid.end(),
                                      [&](const Vec3d& x) { return region.interior.contains(x); });
    region.holds_fluid = 2 * static_cast<std::size_t>(inside) > fluid.size();
  }
  if (solid.inset && mesh.open_edges() == 0) {
    const double wanted = (region.holds_fluid ? 1 : -1) * wall_inset(scene_.conventions);
    const double offset = mesh.room_for(wanted);
    if (offset != wanted)
      warn(
          "is thinner than its boundary particles need, about 1.4 spacings, and so acts thicker "
          "than it is");
    surface.triangles = mesh.offset_by(offset);
  } else if (solid.inset && !solid.free) {
    warn("is open along " + std::to_string(mesh.open_edges()) +
         " edges, so its boundary particles lie on it and not behind it");
  }
  if (solid.free && solid.free->density < least_density_share * scene_.conventions.rest_density) {
    warn("has under 2% of the fluid's density, and may blow up when the fluid strikes it");
  }
  if (region.holds_fluid && !scene_.tank) enclose(surface, state);
  regions_.push_back(std::move(region));
  return surface;
}

BodySamples SolidSamples::body_of(std::size_t index, const WeldedMesh& mesh,
                                  const Solid& surface) const {
  const Solid& solid = scene_.solids[index];
  BodySamples body;
  body.solid = index;
  if (solid.free) {
    const WeldedMesh::Bulk bulk =
        mesh.open_edges() == 0 ? mesh.bulk(scene_.conventions.dim) : WeldedMesh::Bulk{};
    if (bulk.volume == 0) {
      throw InputError("the solid " + solid.name + " is free to move but has no mass: " +
                       (mesh.open_edges() > 0
                            ? "it is open along " + std::to_string(mesh.open_edges()) + " edges"
                            : "it encloses nothing"));
    }
    body.centre = bulk.centre;
    body.mass = solid.free->density * bulk.volume;
    body.inertia = solid.free->density * bulk.inertia;
  } else {
    body.centre = solid.motion->pivot.value_or(bounds_of(solid.triangles).centre());
    if (scene_.conventions.dim == 2) body.centre.z = 0;
  }
  sample_solids({surface}, scene_.conventions, body.offsets);
  for (std::size_t k = 0; k < body.offsets.size(); ++k)
    body.offsets.set(k, body.offsets[k] - body.centre);
  return body;
}

bool SolidSamples::leaves_room_at(const Vec3d& x) const {
  if (scene_.solids.empty() && scene_.emitters.empty()) return true;
  const auto excludes = [&](const Region& region) {
    return !region.is_vessel && region.interior.contains(x) != region.holds_fluid;
  };
  const auto fills = [&](const Emitter& emitter) {
    return Nozzle(emitter, scene_.conventions).holds(x);
  };
  const auto is_vessel = [](const Region& region) { return region.is_vessel; };
  const auto holds = [&](const Region& region) {
    return region.is_vessel && region.interior.contains(x);
  };
  const bool is_held = scene_.tank || std::none_of(regions_.begin(), regions_.end(), is_vessel) ||
                       std::any_of(regions_.begin(), regions_.end(), holds);
  return is_held && std::none_of(regions_.begin(), regions_.end(), excludes) &&
         std::none_of(scene_.emitters.begin(), scene_.emitters.end(), fills) &&
         !surfaces_.has_point_near(x);
}

}  // namespace sphbench
