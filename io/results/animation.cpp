#include "io/results/animation.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/base64.hpp"
#include "io/text/deflate.hpp"

namespace sphbench {
namespace {

// reports/page/player.js unpacks with the same numbers.
constexpr int colour_levels = 24, dot_places = 3, wall_places = 2;

/// Without squares if the frame has no finite size.
Animation grid_over(const Pictures& framing) {
  const double extent = std::max(framing.x_max - framing.x_min, framing.y_max - framing.y_min);
  Animation grid;
  grid.square = std::max(extent / (Animation::max_squares - 2), 2 * framing.dot_radius);
  const auto edge_below = [&](double x) {
    constexpr double shift = dot_grid_shift + 0.5;
    return (std::floor(x / grid.square + shift) - shift) * grid.square;
  };
  grid.left = edge_below(framing.x_min);
  grid.bottom = edge_below(framing.y_min);
  const double columns = std::floor((framing.x_max - grid.left) / grid.square) + 1;
  const double rows = std::floor((framing.y_max - grid.bottom) / grid.square) + 1;
  const auto fits = [](double count) { return count >= 1 && count <= Animation::max_squares; };
  if (!fits(columns) || !fits(rows)) return {};
  grid.columns = static_cast<std::size_t>(columns);
  grid.rows = static_cast<std::size_t>(rows);
  return grid;
}

struct Spot {
  std::size_t square;
  /// Among the square's `parts` x `parts` places.
  int place;
};

std::optional<Spot> spot_of(const Animation& grid, double x, double y, int parts) {
  const double u = (x - grid.left) / grid.square;
  const double v = (y - grid.bottom) / grid.square;
  if (!(u >= 0 && u < static_cast<double>(grid.columns) && v >= 0 &&
        v < static_cast<double>(grid.rows)))
    return std::nullopt;
  const auto part = [&](double w) { return static_cast<int>((w - std::floor(w)) * parts); };
  return Spot{static_cast<std::size_t>(v) * grid.columns + static_cast<std::size_t>(u),
              part(v) * parts + part(u)};
}

char colour_level(double share) {
  return static_cast<char>(
      1 + (share > 0 ? std::lround(std::min(share, 1.0) * (colour_levels - 1)) : 0));
}

}  // namespace

void add_frame(Animation& animation, const Pictures& framing, const Picture& picture) {
  if (animation.frames.empty()) animation = grid_over(framing);
  const std::size_t squares = animation.columns * animation.rows;
  if (squares == 0) return;
  // Like bytes stand together, which deflates best.
  std::string colours(squares, '\0');
  std::string walls = colours;
  std::string places = colours;
  for (std::size_t i = 0; i < picture.x.size(); ++i) {
    const std::optional<Spot> spot = spot_of(animation, picture.x[i], picture.y[i], dot_places);
    if (!spot) continue;
    colours[spot->square] = colour_level(picture.value[i] / framing.value_max);
    places[spot->square] = static_cast<char>(spot->place);
  }
  for (std::size_t b = 0; b < picture.wall_x.size(); ++b) {
    if (const auto spot = spot_of(animation, picture.wall_x[b], picture.wall_y[b], wall_places))
      walls[spot->square] = static_cast<char>(walls[spot->square] | 1 << spot->place);
  }
  std::string bytes = colours + walls;
  for (std::size_t k = 0; k < squares; ++k) {
    if (colours[k] != 0) bytes += places[k];
  }
  animation.times.push_back(picture.time);
  animation.frames.push_back(base64(deflated(bytes)));
}

Animation animation_of(const RunRecord& run) {
  if (!run.animation.frames.empty()) return run.animation;
  Animation animation;
  for (const Picture& picture : run.pictures.frames) add_frame(animation, run.pictures, picture);
  return animation;
}

}  // namespace sphbench
