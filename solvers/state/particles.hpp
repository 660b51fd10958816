#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"
#include "solvers/ranks/id_share.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// A moving body at one instant. A point of it lies at centre + rotation * (its first offset).
struct BodyState {
  Vec3d centre;
  Mat3d rotation = Mat3d::identity();
  Vec3d velocity{}, spin{};
  Vec3d first_centre{};

  Vec3d velocity_at(const Vec3d& x) const { return velocity + cross(spin, x - centre); }
  /// Where a point of the body is now that started at `x`, and the reverse.
  Vec3d place_of(const Vec3d& x) const { return centre + rotation * (x - first_centre); }
  Vec3d first_place_of(const Vec3d& x) const {
    return first_centre + transposed(rotation) * (x - centre);
  }
};

/// Solids and heat at one instant, by id.
struct MatterState {
  VectorField<double> first_position;
  /// The stress is von Mises'.
  Field<double> temperature, stress;
  /// The solid body that a particle belongs to, from 1. Liquid has 0.
  std::vector<Index> body;
  /// Of the rigid bodies and all other particles together.
  double mass = 0;
};

/// Stands for the tank, or a nozzle, where the number of one of the scene's solids is asked for.
inline constexpr Index no_solid = ~Index{0};

/// Every wall particle at one instant, in an order that never changes.
struct WallLoads {
  VectorField<double> position;
  /// What the fluid has given each since time started, in N s.
  VectorField<double> impulse;
  /// Among the scene's solids.
  Field<Index> solid;
};

/// A field that only some runs have, by id.
struct NamedField {
  std::string name;
  bool is_whole = false;
  Field<double> values;
};

/// The fluid at one instant, in the order of the ids, which never change. In a process alone the
/// index is the id.
struct Particles {
  VectorField<double> position, velocity;
  /// The density belongs to these positions. The pressure is the one that the last step applied.
  Field<double> density, pressure;
  /// Empty for one fluid.
  Field<Index> material{};
  /// The scene's solids that move, in its order, and then its nozzles that do.
  std::vector<BodyState> bodies{};
  std::optional<MatterState> matter{};
  double time = 0;
  /// The point from which the solver measured. The positions here include it.
  Vec3d origin{};
  /// Whatever else the run's terms show. Frames and the library pass all of them on.
  std::vector<NamedField> others{};
  /// Only if the scene records loads.
  std::optional<WallLoads> walls{};
  /// Which particles this rank has. Bodies and walls are whole on each.
  IdShare share{};

  std::size_t size() const { return position.size(); }
  Communicator& ranks() const { return *share.ranks; }
  /// Of all ranks, which must all ask.
  std::size_t population() const { return ranks().sum(size()); }
  /// Where a registered field's column belongs: one of the members above, or a new one of `others`.
  Field<double>& add_column(const std::string& name, bool is_whole);
  /// Throws std::logic_error if there is none.
  const Field<double>& other(std::string_view name) const;
};

/// Is shown each result of a step by id, with its name and its number of components. The step goes
/// on from whatever it leaves there.
using Tracer = std::function<void(const std::string&, int, VectorField<double>&)>;

/// A moving solid as particles.
struct BodySamples {
  /// One of the scene's solids, or the sleeve of a nozzle. A free one has its density.
  Solid solid;
  /// The centre of mass of a free body, or the pivot of a scripted one.
  Vec3d centre;
  VectorField<double> offsets;
  double mass = 0;
  Mat3d inertia;
  /// What each particle of an extrapolated wall stands for. Empty for the other walls.
  Field<double> volumes{};
  /// The faces on which one layer of particles lies at first. In 2D they are segments.
  std::vector<Triangle> layer{};
  /// Of that layer. Of a period's images, a point is set against the one that is nearest to this.
  Vec3d middle{};
};

/// Figures that a method keeps about itself, by name.
using Figures = std::map<std::string, double>;

/// A scene as particles, measured from `origin`.
struct InitialState {
  VectorField<double> position, velocity, boundary;
  /// A particle outside this has gone through a wall.
  std::optional<Box> enclosure;
  std::vector<std::string> warnings;
  /// Empty for one fluid.
  Field<Index> material{};
  /// `boundary` holds only what stands still.
  std::vector<BodySamples> bodies{};
  /// The one among `bodies` that carries the enclosure along.
  std::optional<std::size_t> enclosing_body{};
  /// For the unified model: each particle's particle file, or after those its block.
  Field<Index> filling{};
  Vec3d origin{};
  /// The enclosure has no lid: fluid that leaves it above this height has spilled, and not leaked.
  std::optional<double> rim{};
  /// The room for fluid in a closed tank, in m^3; 0 if there is no such tank.
  double capacity = 0;
  /// For each of `boundary`: what it stands for in an extrapolated wall, and else empty.
  Field<double> boundary_volume{};
  /// For each of `boundary`: its place among the scene's solids, or no_solid.
  Field<Index> boundary_solid{};
  /// Empty without a hydrostatic start.
  Field<double> pressure{};
  /// As BodySamples::layer, for the solids and nozzles that stand still, with their periodic
  /// images.
  std::vector<Triangle> layer{};
  /// Which of the fluid this rank has. All else is whole on each.
  IdShare share{};

  Communicator& ranks() const { return *share.ranks; }
  /// Of all ranks, which must all ask.
  std::size_t population() const { return ranks().sum(position.size()); }
};

}  // namespace sphbench
