#pragma once

#include <array>

#include "kernels/neighbourhood.hpp"
#include "verification/passes/bonded_rig.hpp"
#include "verification/passes/pass_inputs.hpp"
#include "verification/passes/wall_rig.hpp"

namespace sphbench {

/// PassInputs on one back end, sorted and searched, with room for any pass's output.
template <class Real>
struct PassRig {
  /// With `reference`, the walls get its weights. A pair of wall particles may lie within rounding
  /// of the support, and under the cut Gaussian each precision would then weigh them otherwise.
  PassRig(const PassInputs& inputs, const Backend& backend, int threads,
          const PassRig<double>* reference = nullptr)
      : conventions(inputs.conventions),
        dt(inputs.dt),
        team(threads),
        neighbourhood(backend, conventions, converted<double>(inputs.boundary), team),
        position(converted<Real>(inputs.position)),
        walls(neighbourhood.boundary(), conventions),
        out(std::max(position.size(), walls.id.size())),
        earlier_output(position.size()) {
    if (reference != nullptr) weigh_walls_as(*reference);
    neighbourhood.search(position);
    id.assign(neighbourhood.order().begin(), neighbourhood.order().end());
    velocity = sorted(inputs.velocity);
    acceleration = sorted(inputs.acceleration);
    predicted_position = sorted(inputs.predicted_position);
    density = sorted(inputs.density);
    pressure = sorted(inputs.pressure);
    advected_density = sorted(inputs.advected_density);
    diagonal = sorted(inputs.diagonal);
    // From 1/16 to 1, and two bodies, scattered without a pattern in space.
    for (const Index i : id)
      mass_ratio.push_back(static_cast<Real>((i * 2654435761U >> 28) + 1) / 16);
    // Liquid and two solids, whose first places are exact in float and never at kinship's reach.
    const double stride = std::exp2(std::floor(std::log2(conventions.support)));
    for (const Index i : id) {
      solid_body.push_back(static_cast<Real>((i * 2654435761U >> 20) % 3));
      first_position.push_back({static_cast<Real>(stride / 2 * (i % 4 == 0 ? 12 : i % 3)), 0, 0});
    }
    for (Index b = 0; b < inputs.boundary.size(); ++b)
      owner.push_back(static_cast<Real>(b * 2654435761U >> 31));
    run(Density<Real>{out.x.data()});
  }

  template <class Pass>
  Tally run(const Pass& pass) {
    return neighbourhood.run(pass);
  }

  /// Made on first use, since bonds take more memory than all else.
  BondedRig<Real>& with_bonds() {
    if (!bonded) bonded.emplace(neighbourhood, conventions, position, predicted_position, velocity);
    return *bonded;
  }

  /// For the results of a pass that are not being checked. Made on first use.
  Field<Real>& spare(std::size_t k) {
    spares_[k].resize(position.size());
    return spares_[k];
  }

  /// For each wall particle, the fluid particles that have it as a neighbour.
  std::vector<std::vector<Index>> wetting() const {
    std::vector<std::vector<Index>> lists(walls.id.size());
    for (Index i = 0; i < position.size(); ++i) {
      for (const Index b : neighbourhood.boundary_neighbours(i)) lists[b].push_back(i);
    }
    return lists;
  }

  Conventions conventions;
  Real dt;
  Team team;
  Neighbourhood<Real> neighbourhood;
  /// The index in PassInputs of each sorted particle.
  Field<Index> id;
  VectorField<Real> position, velocity, acceleration, predicted_position;
  Field<Real> density, pressure, advected_density, diagonal, mass_ratio;
  Field<Real> solid_body;
  VectorField<Real> first_position;
  /// For each boundary particle.
  Field<Real> owner;
  WallRig<Real> walls;
  /// Long enough for the fluid or the walls. A pass with one number for each writes to out.x.
  VectorField<Real> out;
  /// What the pass that had to run first wrote.
  Field<Real> earlier_output;
  std::optional<BondedRig<Real>> bonded;

 private:
  void weigh_walls_as(const PassRig<double>& other) {
    Field<double> by_id(walls.id.size());
    for (Index b = 0; b < by_id.size(); ++b)
      by_id[other.walls.id[b]] = other.neighbourhood.boundary().mass[b];
    neighbourhood.change_boundary([&](Boundary<Real>& boundary) {
      for (Index b = 0; b < by_id.size(); ++b)
        boundary.mass[b] = static_cast<Real>(by_id[walls.id[b]]);
    });
  }

  template <class Input>
  auto sorted(const Input& input) {
    auto field = converted<Real>(input);
    neighbourhood.reorder(field);
    return field;
  }

  std::array<Field<Real>, 4> spares_;
};

}  // namespace sphbench
