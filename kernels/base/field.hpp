#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "kernels/base/memory.hpp"
#include "kernels/base/vec3.hpp"

namespace sphbench {

using Index = std::uint32_t;

/// One value for each particle.
template <class T>
using Field = std::vector<T, PaddedAllocator<T>>;

/// A view of one vector for each particle, as three arrays. T may be const.
template <class T>
struct Vectors {
  using Value = Vec3<std::remove_const_t<T>>;
  T* x = nullptr;
  T* y = nullptr;
  T* z = nullptr;

  Value operator[](std::size_t i) const { return {x[i], y[i], z[i]}; }
  void set(std::size_t i, const Value& value) const {
    x[i] = value.x;
    y[i] = value.y;
    z[i] = value.z;
  }
  void add(std::size_t i, const Value& value) const { set(i, (*this)[i] + value); }
};

template <class T>
struct VectorField {
  Field<T> x, y, z;

  VectorField() = default;
  explicit VectorField(std::size_t count) : x(count), y(count), z(count) {}

  std::size_t size() const { return x.size(); }
  void resize(std::size_t count) {
    for (Field<T>* axis : {&x, &y, &z}) axis->resize(count);
  }
  Field<T>& component(int axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
  const Field<T>& component(int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
  Vec3<T> operator[](std::size_t i) const { return {x[i], y[i], z[i]}; }
  void set(std::size_t i, const Vec3<T>& value) { write().set(i, value); }
  void push_back(const Vec3<T>& value) {
    x.push_back(value.x);
    y.push_back(value.y);
    z.push_back(value.z);
  }
  Vectors<const T> read() const { return {x.data(), y.data(), z.data()}; }
  Vectors<T> write() { return {x.data(), y.data(), z.data()}; }
};

template <class To, class From>
Field<To> converted(const Field<From>& field) {
  Field<To> result(field.size());
  for (std::size_t i = 0; i < field.size(); ++i) result[i] = static_cast<To>(field[i]);
  return result;
}

template <class To, class From>
VectorField<To> converted(const VectorField<From>& field) {
  VectorField<To> result;
  result.x = converted<To>(field.x);
  result.y = converted<To>(field.y);
  result.z = converted<To>(field.z);
  return result;
}

}  // namespace sphbench
