#include "kernels/search/search_mask.hpp"

#include <algorithm>
#include <array>

namespace sphbench {

template <class Real>
void SearchMask::surround(const CellList& cells, const CellList* ghosts, const Field<Real>& awake,
                          Team& team) {
  const std::span<const Tile> tiles = cells.tiles();
  stirred_.resize(awake.size());
  searched_.resize(awake.size());
  tiles_.reserve(cells.tile_capacity());
  for (const CellList* list : {&cells, cells.foreign(), ghosts}) {
    if (list == nullptr) continue;
    team.for_each(list->tiles().size(), [&](std::size_t t, std::size_t /*worker*/) {
      const Index* starts = list->cell_starts(t);
      for (std::size_t cell = 0; cell < Tile::cells; ++cell) {
        if (starts[cell] == starts[cell + 1]) continue;
        stirred_[starts[cell]] =
            std::any_of(awake.data() + starts[cell], awake.data() + starts[cell + 1],
                        [](Real value) { return value != 0; });
      }
    });
  }
  team.for_each(tiles.size(), [&](std::size_t t, std::size_t /*worker*/) {
    const std::optional<Window> beyond = ghost_window(ghosts, tiles[t].coord);
    tiles_[t] = mark_tile(cells.window(tiles[t].coord), beyond ? &*beyond : nullptr);
  });
}

bool SearchMask::mark_tile(const Window& window, const Window* ghosts) {
  // For each row of the window, bit x + 1 stands for cell x.
  std::array<unsigned, std::size_t{Tile::cells_y + 2} * (Tile::cells_z + 2)> rows{};
  const auto row = [&](int y, int z) -> unsigned& {
    const int slot = (z + 1) * (Tile::cells_y + 2) + y + 1;
    return rows[static_cast<std::size_t>(slot)];
  };
  const auto is_stirred = [&](IndexRange cell) {
    return cell.size() > 0 && stirred_[cell.begin] != 0;
  };
  for (int z = -1; z <= Tile::cells_z; ++z) {
    for (int y = -1; y <= Tile::cells_y; ++y) {
      for (int x = -1; x <= Tile::cells_x; ++x) {
        if (is_stirred(window.cell(x, y, z)) ||
            (ghosts != nullptr && is_stirred(ghosts->cell(x, y, z))))
          row(y, z) |= 1U << (x + 1);
      }
    }
  }
  bool any = false;
  for (int z = 0; z < Tile::cells_z; ++z) {
    for (int y = 0; y < Tile::cells_y; ++y) {
      unsigned around = 0;
      for (int k = 0; k < 9; ++k) around |= row(y + k % 3 - 1, z + k / 3 - 1);
      for (int x = 0; x < Tile::cells_x; ++x) {
        const IndexRange cell = window.cell(x, y, z);
        const bool searched = (around >> x & 7U) != 0 && cell.size() > 0;
        std::fill_n(searched_.data() + cell.begin, cell.size(), searched);
        any = any || searched;
      }
    }
  }
  return any;
}

template void SearchMask::surround(const CellList&, const CellList*, const Field<float>&, Team&);
template void SearchMask::surround(const CellList&, const CellList*, const Field<double>&, Team&);

}  // namespace sphbench
