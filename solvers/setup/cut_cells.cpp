#include "solvers/setup/cut_cells.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/geometry/images.hpp"

namespace sphbench {
namespace {

// Within so many neighbouring cells, the most open ones are filled.
constexpr std::ptrdiff_t cells_in_group = 4;

}  // namespace

void for_each_site_around(const FluidBlock& block, const Conventions& conventions, long margin,
                          const std::function<void(const Vec3d&, const Vec3d&)>& visit) {
  if (block.particles() == 0) return;
  const Vec3<long> last = block.count.as<long>() - Vec3<long>{1, 1, 1};
  const long margin_z = conventions.dim == 3 ? margin : 0;
  const auto site = [&](const Vec3<long>& node) {
    return block.first + conventions.spacing * node.as<double>();
  };
  for (long k = -margin_z; k <= last.z + margin_z; ++k) {
    for (long j = -margin; j <= last.y + margin; ++j) {
      for (long i = -margin; i <= last.x + margin; ++i) {
        visit(site({i, j, k}), site({std::clamp(i, 0L, last.x), std::clamp(j, 0L, last.y),
                                     std::clamp(k, 0L, last.z)}));
      }
    }
  }
}

std::vector<CutCell> gaps_beside(const FluidBlock& block, const Scene& scene,
                                 const ThickWalls& walls,
                                 const std::function<bool(const Vec3d&)>& is_filled) {
  std::vector<CutCell> gaps;
  if (block.round || !block.outline.empty()) return gaps;
  const auto is_in_wall = [&](const Vec3d& x) {
    return (scene.tank && !holds_image(*scene.tank, scene.period(), x)) ||
           walls.depth_at(x, 0).depth > 0;
  };
  for_each_site_around(block, scene.conventions, 1, [&](const Vec3d& site, const Vec3d& own) {
    if (site == own) return;
    for (int axis = 0; axis < 3; ++axis) {
      Vec3d far_side = own;
      far_side[axis] += 1.49 * (site[axis] - own[axis]);
      if (far_side != own && !is_in_wall(far_side)) return;
    }
    const Parcel open = walls.open_part(site);
    // A block rounds its own size by as much.
    if (open.volume > 0.01 * scene.conventions.cell_volume() && is_filled(own))
      gaps.push_back({site, open});
  });
  return gaps;
}

// Halves the cells along their longest side down to small groups, and hands what rounding leaves
// of each group on to the next.
std::vector<CutCell> cells_to_fill(std::vector<CutCell> cells, const Conventions& conventions) {
  std::vector<CutCell> chosen;
  std::vector<std::span<CutCell>> groups{cells};
  double owed = 0;
  while (!groups.empty()) {
    const std::span<CutCell> group = groups.back();
    groups.pop_back();
    if (std::ssize(group) > cells_in_group) {
      Box box{group[0].site, group[0].site};
      for (const CutCell& cell : group) box.include(cell.site);
      int axis = 0;
      for (const int other : {1, 2}) {
        if (box.size()[other] > box.size()[axis] + conventions.spacing / 2) axis = other;
      }
      std::stable_sort(group.begin(), group.end(), [axis](const CutCell& a, const CutCell& b) {
        return a.site[axis] < b.site[axis];
      });
      groups.push_back(group.subspan(group.size() / 2));
      groups.push_back(group.first(group.size() / 2));
      continue;
    }
    for (const CutCell& cell : group) owed += cell.open.volume / conventions.cell_volume();
    std::stable_sort(group.begin(), group.end(), [](const CutCell& a, const CutCell& b) {
      return a.open.volume > b.open.volume;
    });
    for (const CutCell& cell : group) {
      if (owed < 0.5) break;
      chosen.push_back(cell);
      owed -= 1;
    }
  }
  return chosen;
}

}  // namespace sphbench
