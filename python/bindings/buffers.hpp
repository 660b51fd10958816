#pragma once

// Arrays cross as copies in plain bytes. So none can outlive its memory, and the module works with
// every version of NumPy, which pybind11's own arrays before 2.12 do not.

#include <pybind11/pybind11.h>

#include <cstring>
#include <string_view>
#include <vector>

namespace sphbench::python {

namespace py = pybind11;

template <class T>
py::bytearray bytes_of(const T* values, std::size_t count) {
  return {count > 0 ? reinterpret_cast<const char*>(values) : "", count * sizeof(T)};
}

template <class T>
py::bytearray bytes_of(const std::vector<T>& values) {
  return bytes_of(values.data(), values.size());
}

template <class T>
std::vector<T> values_in(const py::bytes& bytes) {
  const auto view = static_cast<std::string_view>(bytes);
  std::vector<T> values(view.size() / sizeof(T));
  if (!values.empty()) std::memcpy(values.data(), view.data(), values.size() * sizeof(T));
  return values;
}

}  // namespace sphbench::python
