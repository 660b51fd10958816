#include "solvers/state/particles.hpp"

#include <stdexcept>

namespace sphbench {

Field<double>& Particles::add_column(const std::string& name, bool is_whole) {
  for (int axis = 0; axis < 3; ++axis) {
    if (name == std::string("position.") + "xyz"[axis]) return position.component(axis);
    if (name == std::string("velocity.") + "xyz"[axis]) return velocity.component(axis);
  }
  if (name == "density") return density;
  if (name == "pressure") return pressure;
  return others.emplace_back(NamedField{name, is_whole, {}}).values;
}

const Field<double>& Particles::other(std::string_view name) const {
  for (const NamedField& field : others) {
    if (field.name == name) return field.values;
  }
  throw std::logic_error("no field is called " + std::string(name));
}

}  // namespace sphbench
