#include "solvers/setup/periodic_sides.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "kernels/base/errors.hpp"
#include "solvers/geometry/images.hpp"
#include "solvers/geometry/motion.hpp"
#include "solvers/geometry/period_cut.hpp"
#include "solvers/geometry/point_grid.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/nozzle.hpp"

namespace sphbench {
namespace {

// In spacings, as a block rounds its own size.
constexpr double negligible_misfit = 0.01;
// A script's strokes are far longer than a thousandth of its run.
constexpr int nozzle_poses = 1000;
// Of the gap between blocks. Fluid that has flowed has closer pairs than that, but none this close.
constexpr double coincident_share = 0.1;

char letter_of(int axis) {
  return static_cast<char>('x' + axis);
}

void require_two_supports(const Scene& scene, int axis) {
  const double size = scene.period().length[axis];
  const double least = Period::least_supports * scene.conventions.support;
  if (size >= (1 - period_rounding) * least) return;
  std::ostringstream text;
  text << "the tank of " << scene.name << " is periodic along " << letter_of(axis) << " and "
       << size << " m long there, but needs two supports, " << least
       << " m; lengthen it, or use a smaller spacing or support";
  throw InputError(text.str());
}

void warn_of_misfit(const Scene& scene, int axis, std::vector<std::string>& warnings) {
  const double d = scene.conventions.spacing;
  const double size = scene.period().length[axis];
  const double whole = std::round(size / d);
  // Each block may have lost most of a cell to rounding.
  double cells = 0;
  for (const FluidBlock& block : scene.blocks)
    cells += block.round ? 0 : static_cast<double>(block.count[axis]) + 1;
  if (cells < size / d || std::abs(size / d - whole) <= negligible_misfit) return;
  std::ostringstream text;
  text << "the period along " << letter_of(axis) << " is " << size / d
       << " spacings, so the lattice does not close across it; a spacing of " << size / whole
       << " m or a length of " << whole * d << " m fits";
  warnings.push_back(text.str());
}

void require_clear_of_sides(const Scene& scene, std::size_t which) {
  const Period period = scene.period();
  const Solid sleeve = Nozzle(scene.emitters[which], scene.conventions).sleeve();
  const Vec3d pivot = sleeve.motion ? *sleeve.motion->pivot : Vec3d{};
  for (int pose = 0; pose <= (sleeve.motion ? nozzle_poses : 0); ++pose) {
    const double time = scene.duration * pose / nozzle_poses;
    const Displacement moved =
        sleeve.motion ? displacement_at(*sleeve.motion, time) : Displacement{};
    const Mat3d rotation = rotation_by(moved.turn);
    std::vector<Triangle> triangles = sleeve.triangles;
    for (Triangle& triangle : triangles) {
      for (Vec3d& x : triangle) x = pivot + moved.shift + rotation * (x - pivot);
    }
    const Box box = bounds_of(triangles);
    for (int axis = 0; axis < 3; ++axis) {
      const double beyond =
          std::max(scene.tank->low[axis] - box.low[axis], box.high[axis] - scene.tank->high[axis]);
      if (!period.wraps(axis) || beyond <= period_rounding * period.length[axis]) continue;
      std::ostringstream text;
      text.precision(3);
      text << "the nozzle of emitter " << which + 1 << " reaches " << beyond
           << " m past a periodic side along " << letter_of(axis);
      if (pose > 0) text << " at t = " << time << " s";
      throw InputError(text.str() + "; a nozzle and its wall must stay between those sides");
    }
  }
}

/// Any other turn would part the solid's two ends.
void require_turn_about_span(const Scene& scene, const Solid& solid) {
  if (!solid.moves()) return;
  const PeriodCut cut(solid.triangles, scene.period(), scene.conventions.spacing);
  const Vec3d spin = solid.free ? solid.free->angular_velocity : solid.motion->angular_velocity;
  const Vec3d swing = solid.free ? Vec3d{} : solid.motion->swing;
  for (int axis = 0; axis < 3; ++axis) {
    for (int other = 0; other < 3 && cut.window().wraps(axis); ++other) {
      if (other == axis || (spin[other] == 0 && swing[other] == 0)) continue;
      throw InputError("the solid " + solid.name + " spans the period along " + letter_of(axis) +
                       ", so it cannot turn about " + letter_of(other));
    }
  }
}

bool is_image_of(const Solid& a, const Solid& b, const Scene& scene) {
  if (a.triangles.empty() || a.triangles.size() != b.triangles.size()) return false;
  const Vec3d apart = a.triangles[0][0] - b.triangles[0][0];
  const Vec3d shift = apart - scene.period().shortest(apart);
  if (shift == Vec3d{}) return false;
  for (std::size_t t = 0; t < a.triangles.size(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      const double misfit = length(a.triangles[t][k] - b.triangles[t][k] - shift);
      if (misfit > negligible_misfit * scene.conventions.spacing) return false;
    }
  }
  return true;
}

}  // namespace

void check_periodic_sides(const Scene& scene, std::vector<std::string>& warnings) {
  const Period period = scene.period();
  if (!period.any()) return;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    require_two_supports(scene, axis);
    warn_of_misfit(scene, axis, warnings);
  }
  for (std::size_t e = 0; e < scene.emitters.size(); ++e) require_clear_of_sides(scene, e);
  for (const Solid& solid : scene.solids) require_turn_about_span(scene, solid);
}

bool repeats_earlier_solid(const Scene& scene, std::size_t solid) {
  const Solid& own = scene.solids[solid];
  for (std::size_t s = 0; s < solid; ++s) {
    const Solid& earlier = scene.solids[s];
    if (!is_image_of(own, earlier, scene)) continue;
    if (!own.moves() && !earlier.moves()) return true;
    throw InputError("the solids " + earlier.name + " and " + own.name +
                     " are in one place, a period apart; give a moving solid once, and it wraps");
  }
  return false;
}

std::vector<bool> doubled_by_wrapping(const std::vector<Vec3d>& sites, const Period& period,
                                      double gap) {
  std::vector<bool> doubled(sites.size());
  if (!period.any()) return doubled;
  PointGrid as_given(gap);
  const bool has_flowed = std::any_of(sites.begin(), sites.end(), [&](const Vec3d& x) {
    if (as_given.has_point_near(x)) return true;
    as_given.insert(x);
    return false;
  });
  PointGrid kept(has_flowed ? coincident_share * gap : gap, period);
  for (const bool in_box : {true, false}) {
    for (std::size_t i = 0; i < sites.size(); ++i) {
      if ((image_in_box(period, sites[i]) == sites[i]) != in_box) continue;
      doubled[i] = kept.has_point_near(sites[i]);
      if (!doubled[i]) kept.insert(sites[i]);
    }
  }
  return doubled;
}

}  // namespace sphbench
