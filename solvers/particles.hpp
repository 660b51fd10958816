#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernels/field.hpp"
#include "solvers/scene.hpp"

namespace sphbench {

/// The fluid at one instant. The index is the particle's id, which never changes.
struct Particles {
  VectorField<double> position, velocity;
  /// The density belongs to these positions. The pressure is the one that the last step applied.
  Field<double> density, pressure;

  std::size_t size() const { return position.size(); }
};

/// Is told each pass's result by id, with its name and its number of components.
using Tracer = std::function<void(const std::string&, int, const VectorField<double>&)>;

/// A scene as particles.
struct InitialState {
  VectorField<double> position, velocity, boundary;
  /// A particle outside this has gone through a wall.
  std::optional<Box> enclosure;
  std::vector<std::string> warnings;
};

}  // namespace sphbench
