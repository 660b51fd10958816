#pragma once

// What a formula gives on a dump, and how far a right port may be from that.

#include "verification/dumps/formula.hpp"
#include "verification/dumps/neighbours.hpp"

namespace sphbench {

struct Prediction {
  Vec3d value;
  /// value = scale * (pairs + self * own) + offset_weight * offset
  Vec3d pairs;
  double own = 0, offset_weight = 1;
  /// Covers the port's arithmetic and the file's precision.
  double tolerance = 0;
  int neighbours = 0, walls = 0;
};

/// One pair's share of Prediction::pairs, which is weight * radial(u).
struct PairTerm {
  Index j;
  double u;
  Vec3d weight;
  /// For a force: the weight if the form's bracket were 1.
  Vec3d bare_weight;
};

class Summation {
 public:
  /// There are tolerances only with `observed`.
  Summation(const Dump& dump, Neighbours& neighbours, const Formula& formula,
            const Observed* observed = nullptr);

  Prediction at(Index i, std::vector<PairTerm>* terms = nullptr);
  /// For each fluid particle.
  std::vector<Prediction> everywhere(Team& team);
  /// x_i - x_j as the port saw it.
  Vec3d separation(Index i, const Near& near) const;

 private:
  /// What a sum needs of a neighbour that is itself a sum: a wall's weight and pressure, the
  /// unfiltered density that Shepard's filter divides by, or the grad-h factor.
  struct Inner {
    double number_density = 1, pressure = 0, pressure_error = 0, omega = 1;
  };
  class OneParticle;

  Reach reach() const;
  bool needs_inner(bool of_wall) const;
  Inner inner_sums(Index j, std::span<const Near> near);
  double omega_of(Index j, std::span<const Near> near) const;
  Inner inner_of(Index j);
  double mass_of(Index j);

  const Dump& dump_;
  Neighbours& neighbours_;
  const Formula& formula_;
  const Observed* observed_;
  Radial kernel_;
  std::unordered_map<Index, Inner> some_inner_;
  /// Filled by everywhere(), whose threads must not add to a map.
  std::vector<Inner> all_inner_;
};

}  // namespace sphbench
