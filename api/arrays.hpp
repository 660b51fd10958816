#pragma once

// Between the public arrays, particle by particle, and our fields, axis by axis.

#include "kernels/base/field.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

inline std::vector<double> copy_of(const Field<double>& field) {
  return {field.begin(), field.end()};
}

inline std::vector<Vector> copy_of(const VectorField<double>& field) {
  std::vector<Vector> vectors(field.size());
  for (std::size_t i = 0; i < field.size(); ++i) vectors[i] = {field.x[i], field.y[i], field.z[i]};
  return vectors;
}

inline VectorField<double> field_of(const std::vector<Vector>& vectors) {
  VectorField<double> field;
  for (const Vector& v : vectors) field.push_back({v[0], v[1], v[2]});
  return field;
}

inline Array array_of(const Field<double>& field) {
  return {1, copy_of(field)};
}

inline Array array_of(const VectorField<double>& field) {
  Array array{3};
  for (std::size_t i = 0; i < field.size(); ++i)
    array.values.insert(array.values.end(), {field.x[i], field.y[i], field.z[i]});
  return array;
}

}  // namespace sphbench::api
