#include "solvers/state/fields.hpp"

#include <limits>
#include <stdexcept>

namespace sphbench {

template <class Real>
void Fields<Real>::add(std::string_view name, Field<Real>& values, Lifetime lifetime,
                       const FieldTraits& traits, int axis) {
  for (const Column& column : columns_) {
    if (column.name == name) throw std::logic_error("two fields are called " + std::string(name));
  }
  values.resize(length_, static_cast<Real>(traits.fill));
  columns_.push_back({std::string(name), &values, lifetime, traits, axis});
}

template <class Real>
void Fields<Real>::add(std::string_view name, VectorField<Real>& values, Lifetime lifetime,
                       const FieldTraits& traits) {
  for (int axis = 0; axis < 3; ++axis)
    add(std::string(name) + '.' + "xyz"[axis], values.component(axis), lifetime, traits, axis);
}

template <class Real>
Field<Real>& Fields<Real>::named(std::string_view name) const {
  for (const Column& column : columns_) {
    if (column.name == name) return *column.values;
  }
  throw std::logic_error("no field is called " + std::string(name));
}

template <class Real>
const typename Fields<Real>::Column& Fields<Real>::holding(const Real* values) const {
  for (const Column& column : columns_) {
    if (column.values->data() == values) return column;
  }
  throw std::logic_error("a pass reads its neighbours' values from a field that is not registered");
}

template <class Real>
void Fields<Real>::resize(std::size_t particles) {
  length_ = particles;
  for (const Column& column : columns_)
    column.values->resize(length_, static_cast<Real>(column.traits.fill));
}

template <class Real>
void Fields<Real>::make_room_for_ghosts(std::size_t particles_and_ghosts) {
  length_ = particles_and_ghosts;
  for (const Column& column : columns_)
    column.values->resize(length_, std::numeric_limits<Real>::quiet_NaN());
}

template class Fields<float>;
template class Fields<double>;

}  // namespace sphbench
