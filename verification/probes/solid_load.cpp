#include "verification/probes/solid_load.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/base/errors.hpp"
#include "solvers/geometry/images.hpp"
#include "solvers/geometry/mesh_shape.hpp"

namespace sphbench {
namespace {

bool is_outside_tank(const Scene& scene, const Vec3d& x) {
  for (int axis = 0; axis < scene.conventions.dim; ++axis) {
    if (scene.period().wraps(axis)) continue;
    if (x[axis] < scene.tank->low[axis] || x[axis] > scene.tank->high[axis]) return true;
  }
  return false;
}

/// Where on the tank's faces the load along `axis` on a wall particle arose. One in a corner lies
/// behind several faces, and each of them has the part that is normal to it.
Vec3d origin_on_tank(const Scene& scene, const Vec3d& x, int axis) {
  const Box& tank = *scene.tank;
  const Conventions& c = scene.conventions;
  const double face = x[axis] < tank.centre()[axis] ? tank.low[axis] : tank.high[axis];
  const double inward = x[axis] < tank.centre()[axis] ? x[axis] - face : face - x[axis];
  const bool is_of_face = !scene.period().wraps(axis) && inward < 0;
  Vec3d point;
  for (int other = 0; other < c.dim; ++other) {
    const double margin = is_of_face ? std::min(c.spacing, tank.size()[other]) / 2 : 0;
    point[other] =
        std::min(std::max(x[other], tank.low[other] + margin), tank.high[other] - margin);
  }
  if (is_of_face) point[axis] = face;
  return point;
}

}  // namespace

std::optional<std::size_t> body_of(const Scene& scene, std::size_t solid) {
  if (!scene.solids[solid].moves()) return std::nullopt;
  std::size_t body = 0;
  for (std::size_t s = 0; s < solid; ++s) body += scene.solids[s].moves() ? 1U : 0U;
  return body;
}

SolidLoad::SolidLoad(Probe probe, const Scene& scene) : probe_(std::move(probe)), scene_(&scene) {
  if (!probe_.bearer) {
    middle_ = centre_ = scene.tank->centre();
    return;
  }
  body_ = body_of(scene, *probe_.bearer);
  const std::vector<Triangle>& triangles = scene.solids[*probe_.bearer].triangles;
  const PeriodCut cut(triangles, scene.period(), scene.conventions.spacing);
  middle_ = centre_ = cut.middle();
  if (probe_.kind != ProbeKind::torque) return;
  const WeldedMesh mesh(triangles, {}, cut);
  const WeldedMesh::Bulk bulk = mesh.bulk(scene.conventions.dim);
  if (mesh.open_edges() == 0 && bulk.volume > 0) centre_ = bulk.centre;
}

Vec3d SolidLoad::components_in_region(const Vec3d& x) const {
  Vec3d counts{1, 1, 1};
  for (int axis = 0; axis < 3 && probe_.region; ++axis) {
    const bool counts_here = axis < scene_->conventions.dim &&
                             holds_image(*probe_.region, scene_->period(),
                                         probe_.bearer ? x : origin_on_tank(*scene_, x, axis));
    counts[axis] = counts_here ? 1 : 0;
  }
  return counts;
}

void SolidLoad::attach(const VectorField<double>& position, const Field<Index>& solid) {
  const Period period = scene_->period();
  for (Index b = 0; b < solid.size(); ++b) {
    // Nozzles have no number either, but lie in the tank.
    const bool bears = probe_.bearer
                           ? solid[b] == *probe_.bearer
                           : solid[b] == no_solid && is_outside_tank(*scene_, position[b]);
    if (!bears) continue;
    const Vec3d counts = components_in_region(position[b]);
    if (counts != Vec3d{}) parts_.push_back({b, period.image_near(middle_, position[b]), counts});
  }
  if (!parts_.empty()) return;
  const std::string bearer =
      probe_.bearer ? "the solid " + scene_->solids[*probe_.bearer].name : "the tank";
  throw InputError(scene_->name + ": the probe " + probe_.name + " finds no wall particle of " +
                   bearer + (probe_.region ? " in its region" : ""));
}

double SolidLoad::of(const VectorField<double>& load, const std::vector<BodyState>& poses) const {
  const BodyState pose =
      body_ ? poses[*body_] : BodyState{.centre = centre_, .first_centre = centre_};
  Vec3d force;
  Vec3d torque;
  for (const Part& part : parts_) {
    const Vec3d own = each_times(part.counts, load[part.particle]);
    force += own;
    torque += cross(pose.rotation * (part.first_position - pose.first_centre), own);
  }
  if (probe_.kind == ProbeKind::force) return force[probe_.axis];
  if (probe_.about) torque += cross(scene_->period().shortest(pose.centre - *probe_.about), force);
  return torque[probe_.axis];
}

}  // namespace sphbench
