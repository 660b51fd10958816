#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/scenes/probe_plan.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// A solid's place among Particles::bodies, if it moves.
std::optional<std::size_t> body_of(const Scene& scene, std::size_t solid);

/// One component of the force or the torque on a solid, on the tank, or on a region of either.
class SolidLoad {
 public:
  SolidLoad(Probe probe, const Scene& scene);

  const std::string& name() const { return probe_.name; }
  bool turns() const { return body_ && probe_.kind == ProbeKind::torque; }

  /// Picks its wall particles by where they start. Throws InputError if there is none.
  void attach(const VectorField<double>& position, const Field<Index>& solid);
  /// Its part of these forces or impulses on the wall particles.
  double of(const VectorField<double>& load, const std::vector<BodyState>& poses) const;

 private:
  struct Part {
    Index particle;
    Vec3d first_position;
    /// 1 for each component of its load that counts, and else 0.
    Vec3d counts;
  };

  Vec3d components_in_region(const Vec3d& x) const;

  Probe probe_;
  const Scene* scene_;
  std::optional<std::size_t> body_;
  /// Of the bearer's bounds, and of its volume.
  Vec3d middle_, centre_;
  std::vector<Part> parts_;
};

}  // namespace sphbench
