#include "solvers/setup/thick_walls.hpp"

#include <cmath>

namespace sphbench {

void sample_thick_tank(const Scene& scene, InitialState& state) {
  struct Cell {
    double centre, width;
    bool is_wall;
  };
  const Conventions& c = scene.conventions;
  const Box& tank = *scene.tank;
  const int layers = static_cast<int>(std::ceil(c.support / c.spacing - 1e-6));
  const auto cells_along = [&](int axis) {
    if (axis >= c.dim) return std::vector<Cell>{{0, 1, false}};
    const double count = std::max(1.0, std::round(tank.size()[axis] / c.spacing));
    const double width = tank.size()[axis] / count;
    std::vector<Cell> cells;
    for (int k = 0; k < count; ++k)
      cells.push_back({tank.low[axis] + (k + 0.5) * width, width, false});
    for (int k = 0; k < layers && !scene.period().wraps(axis); ++k) {
      cells.push_back({tank.low[axis] - (k + 0.5) * c.spacing, c.spacing, true});
      cells.push_back({tank.high[axis] + (k + 0.5) * c.spacing, c.spacing, true});
    }
    return cells;
  };
  state.boundary_volume.resize(state.boundary.size(), c.cell_volume());
  const std::vector<Cell> along_x = cells_along(0);
  const std::vector<Cell> along_y = cells_along(1);
  for (const Cell& z : cells_along(2)) {
    for (const Cell& y : along_y) {
      for (const Cell& x : along_x) {
        if (!x.is_wall && !y.is_wall && !z.is_wall) continue;
        state.boundary.push_back({x.centre, y.centre, z.centre});
        state.boundary_volume.push_back(x.width * y.width * z.width);
      }
    }
  }
}

}  // namespace sphbench
