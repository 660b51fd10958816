#pragma once

namespace sphbench::detail {

/// What one stage of a pair loop leaves for the next.
template <class Tile>
struct PairGeometry {
  typename Tile::Vector x_ij;
  /// The distance over the support.
  typename Tile::Floats q;
};

template <class Tile>
struct KernelSums {
  typename Tile::Floats density;
  /// Of m grad W, and of psi grad W.
  typename Tile::Vector fluid_gradient, wall_gradient;
};

/// The SIMD loop that follows a search. It stores a slice's weights and their gradient sum, and
/// tallies its compression. Each row of fluid pairs is passed to use_weight(weight, q), and then to
/// any later stage(row, geometry).
template <class Tile, class Kernel, class Slice, class Staged, class UseWeight, class... Stage>
KernelSums<Tile> sum_kernels(Tile& tile, const Kernel& kernel, const Slice& slice, Staged fluid,
                             Staged boundary, const UseWeight& use_weight, const Stage&... later) {
  using Floats = typename Tile::Floats;
  using Vector = typename Tile::Vector;
  const float weight_scale = tile.mass * kernel.gradient_scale;
  const Vector x_i = slice.load(tile.x);
  Floats shapes = kernel.value(tile.zero());
  Vector fluid_gradient = tile.zero_vector();
  const auto measure = [&](const auto& row, PairGeometry<Tile>& pair) {
    const Vector x_ij = x_i - row[fluid].vector;
    pair.x_ij.x = x_ij.x;
    pair.x_ij.y = x_ij.y;
    pair.x_ij.z = x_ij.z;
    pair.q = kernel.q(dot(x_ij, x_ij));
  };
  const auto weigh = [&](const auto& row, const PairGeometry<Tile>& pair) {
    const Floats q = pair.q;
    const Floats weight = weight_scale * kernel.gradient(q);
    fluid_gradient += weight * pair.x_ij;
    row.store(tile.gradients.weights, weight);
    shapes += kernel.value(q);
    use_weight(weight, q);
  };
  slice.template for_each_fluid_in_stages<PairGeometry<Tile>>(measure, weigh, later...);

  Floats masses = tile.mass * shapes;
  Vector wall_gradient = tile.zero_vector();
  slice.for_each_boundary([&](const auto& row) {
    const auto [x_b, psi] = row[boundary];
    const Vector x_ib = x_i - x_b;
    const Floats q = kernel.q(dot(x_ib, x_ib));
    masses += psi * kernel.value(q);
    wall_gradient += (psi * kernel.gradient_scale * kernel.gradient(q)) * x_ib;
  });
  const Floats density = kernel.value_scale * masses;
  slice.store(tile.gradients.sum, fluid_gradient + wall_gradient);
  tile.tally_compression(slice, density - tile.rest_density);
  return {density, fluid_gradient, wall_gradient};
}

}  // namespace sphbench::detail
