#pragma once

#include "kernels/base/tally.hpp"
#include "kernels/simd/slice.hpp"
#include "kernels/simd/smoothing.hpp"

namespace sphbench::simd {

/// The vocabulary of the SIMD passes: one tile, on one instruction set.
template <class Isa>
class TileView {
 public:
  using Floats = typename Isa::Floats;
  using Vector = Vec3<Floats>;
  using Record = Records<Floats>;

  /// Consecutive source particles that are being staged.
  struct Block {
    std::size_t first;
    Floats load(const float* field) const { return Lanes<Isa>::load(field + first); }
    Vector load(Vectors<const float> field) const { return Lanes<Isa>::load(field, first); }
  };

  explicit TileView(const TileJob& job)
      : x(job.sets.position),
        x_boundary(job.sets.boundary_position),
        psi(job.sets.boundary_mass),
        gradients(job.gradients),
        coefficients(job.coefficients),
        mass(static_cast<float>(job.sets.conventions.mass)),
        rest_density(static_cast<float>(job.sets.conventions.rest_density)),
        support(static_cast<float>(job.sets.conventions.support)),
        dim(job.sets.conventions.dim),
        job_(job) {}

  const Vectors<const float> x, x_boundary;
  const float* const psi;
  const GradientCache gradients;
  float* const coefficients;
  const float mass, rest_density, support;
  const int dim;

  static Floats zero() { return Floats(0.0F); }
  static Vector zero_vector() { return {zero(), zero(), zero()}; }

  static Vector splat(const Vec3<float>& v) { return Lanes<Isa>::splat(v); }

  /// Positions from the tile's centre. Sums of products with these keep their digits.
  template <class Source>
  Vector local_position(const Source& source) const {
    return source.load(x) - Lanes<Isa>::splat(job_.centre);
  }

  /// Packs make(block) for the fluid around the tile. A pass may stage up to three times.
  template <class Make>
  Staged stage(const Make& make) {
    return stage(job_.fluid, make);
  }

  /// Records of (vector, scalar).
  Staged stage(Vectors<const float> vector, const float* scalar) {
    return stage([=](Block block) { return Record{block.load(vector), block.load(scalar)}; });
  }
  Staged stage(Vectors<const float> vector) { return stage(vector, vector.z); }

  /// Records of (position, psi).
  Staged stage_boundary() {
    return stage_boundary([](Block /*block*/, Floats weight) { return weight; });
  }
  /// Records of (position, weigh(block, psi)).
  template <class Weigh>
  Staged stage_boundary(const Weigh& weigh) {
    return stage(job_.boundary, [&](Block block) {
      return Record{block.load(job_.sets.boundary_position),
                    weigh(block, block.load(job_.sets.boundary_mass))};
    });
  }

  /// Records of a vector that each boundary particle has.
  Staged stage_boundary_field(Vectors<const float> vector) {
    return stage(job_.boundary, [=](Block block) { return Record{block.load(vector), zero()}; });
  }

  template <class Visit>
  void for_each_slice(const Visit& visit) const {
    for (std::size_t index = 0; index * Isa::width < job_.particles.size(); ++index) {
      visit(Slice<Isa>(job_, index));
    }
  }

  template <class Use>
  void with_kernel(const Use& use) const {
    simd::with_kernel<Floats>(job_.sets.conventions, use);
  }
  auto viscous_kernel() const { return Kernel<Floats, Viscous, Viscous>(job_.sets.conventions); }

  /// Tallies max(excess / rest density, 0).
  void tally_compression(const Slice<Isa>& slice, Floats excess_density) {
    const Floats compression = slice.without_spare_lanes(max(excess_density, zero()));
    sum_ += compression;
    max_ = max(max_, compression);
  }

  Tally tally() const {
    const auto sums = Lanes<Isa>::spill(sum_ / rest_density);
    const auto maxima = Lanes<Isa>::spill(max_ / rest_density);
    Tally total;
    for (std::size_t lane = 0; lane < Isa::width; ++lane) total.merge({sums[lane], maxima[lane]});
    return total;
  }

 private:
  template <class Make>
  Staged stage(const TileList& list, const Make& make) {
    constexpr std::size_t block_floats = Isa::width * record_floats;
    float* const records = job_.workspace.floats + staged_floats_;
    staged_floats_ += (list.blocks + 1) * block_floats;
    // The padding particle's scalar is 1, so that a pass may divide by it.
    Lanes<Isa>::constant([](std::size_t lane) {
      return lane % record_floats == 3 ? 1.0F : far_away;
    }).store_aligned(records);

    float* to = records + block_floats;
    const Index* const end = list.block_sources + list.blocks;
    for (const Index* source = list.block_sources; source != end; ++source, to += block_floats) {
      auto [vector, scalar] = make(Block{*source});
      Isa::transpose(vector.x, vector.y, vector.z, scalar);
      vector.x.store_aligned(to);
      vector.y.store_aligned(to + Isa::width);
      vector.z.store_aligned(to + 2 * Isa::width);
      scalar.store_aligned(to + 3 * Isa::width);
    }
    return {records};
  }

  const TileJob& job_;
  std::size_t staged_floats_ = 0;
  Floats sum_ = zero(), max_ = zero();
};

}  // namespace sphbench::simd
