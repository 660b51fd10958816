#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kernels/base/errors.hpp"

namespace sphbench {

/// A table row that gives a value its name on the command line.
template <class Value>
struct Named {
  std::string_view name;
  Value value;
};

template <class Table>
std::vector<std::string> names_of(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const auto& row : table) names.emplace_back(row.name);
  return names;
}

inline std::string comma_separated(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : ", ") + word;
  return text;
}

/// The row called `name`, or an error that lists the choices.
template <class Table>
const auto& find_named(const Table& table, std::string_view name, std::string_view what) {
  for (const auto& row : table) {
    if (row.name == name) return row;
  }
  throw InputError("unknown " + std::string(what) + " '" + std::string(name) +
                   "'; choose one of: " + comma_separated(names_of(table)));
}

template <class Table, class Value>
std::string name_of(const Table& table, Value value) {
  for (const auto& row : table) {
    if (row.value == value) return std::string(row.name);
  }
  return {};
}

}  // namespace sphbench
