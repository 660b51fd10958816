#pragma once

// The library's structs as dictionaries, of which the package makes its records.

#include <pybind11/stl.h>

#include "python/bindings/buffers.hpp"
#include "sphbench/port.h"
#include "sphbench/sphbench.hpp"

namespace sphbench::python {

py::dict dict_of(const api::Array& array);
py::dict dict_of(const api::Check& check);
py::dict dict_of(const api::FieldError& error);
py::dict dict_of(const api::Finding& finding);
py::dict dict_of(const api::GoldenCase::Stage& stage);
py::dict dict_of(const api::Inferred& inferred);
py::dict dict_of(const api::OptionInfo& option);
py::dict dict_of(const api::Report& report);
py::dict dict_of(const api::RunResult& run);
py::dict dict_of(const sphbench_input& in);

template <class Record>
py::list list_of(const std::vector<Record>& records) {
  py::list list;
  for (const Record& record : records) list.append(dict_of(record));
  return list;
}

}  // namespace sphbench::python
