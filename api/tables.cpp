#include "api/tables.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numeric>

#include "api/arrays.hpp"
#include "io/text/number.hpp"

namespace sphbench::api {
namespace {

ParticleTable blank_table(const std::string& name, std::size_t particles) {
  ParticleTable table;
  table.source = name;
  table.id.resize(particles);
  std::iota(table.id.begin(), table.id.end(), 0);
  return table;
}

void set_column(ParticleTable& table, Quantity quantity, const std::vector<double>& values) {
  table.values.of(quantity).emplace(values.begin(), values.end());
}

void set_column(ParticleTable& table, Quantity first, const std::vector<Vector>& values) {
  VectorField<double> field = field_of(values);
  for (int axis = 0; axis < 3; ++axis)
    table.values.of(component(first, axis)) = std::move(field.component(axis));
}

void set_column(ParticleTable& table, Quantity quantity, const std::vector<std::string>& words) {
  std::map<std::string, double> codes;
  Field<double>& column = table.values.of(quantity).emplace();
  for (const std::string& word : words) {
    const auto [entry, is_new] = codes.try_emplace(word);
    if (is_new) entry->second = parse_number(word).value_or(NAN);
    if (!std::isfinite(entry->second)) {
      entry->second = first_type_word + static_cast<double>(table.type_words.size());
      table.type_words.push_back(word);
    }
    column.push_back(entry->second);
  }
}

}  // namespace

ParticleTable table_of(const Frame& frame, const std::string& name) {
  if (frame.position.empty()) throw InputError(name + ": it holds no particles");
  ParticleTable table = blank_table(name, frame.position.size());
  const auto add = [&](const char* field, Quantity first, const auto& values) {
    if (values.empty()) return;
    if (values.size() != table.size()) {
      throw InputError(fmt::format("{}: {} has {} values for {} particles", name, field,
                                   values.size(), table.size()));
    }
    set_column(table, first, values);
  };
  add("position", Quantity::x, frame.position);
  add("velocity", Quantity::vx, frame.velocity);
  add("density", Quantity::density, frame.density);
  add("pressure", Quantity::pressure, frame.pressure);
  add("neighbours", Quantity::neighbours, frame.neighbours);
  add("pressure_acceleration", Quantity::pressure_ax, frame.pressure_acceleration);
  add("acceleration", Quantity::ax, frame.acceleration);
  add("mass", Quantity::mass, frame.mass);
  add("h", Quantity::h, frame.h);
  add("type", Quantity::type, frame.type);
  for (std::size_t row = 0; row < table.size(); ++row) {
    for (int axis = 0; axis < 3; ++axis) table.require_finite(component(Quantity::x, axis), row);
  }
  return table;
}

ParticleTable table_of(const Array& array, const std::string& name) {
  ParticleTable table = blank_table(name, array.values.size() / array.components);
  const Quantity first = array.components == 1 ? Quantity::value : Quantity::value_x;
  for (std::size_t axis = 0; axis < array.components; ++axis) {
    Field<double>& column = table.values.of(component(first, static_cast<int>(axis))).emplace();
    for (std::size_t i = 0; i < table.size(); ++i)
      column.push_back(array.values[i * array.components + axis]);
  }
  return table;
}

void require_finite_values(const ParticleTable& table) {
  if (table.has(Quantity::type)) return;
  for (std::size_t q = 0; q < quantity_count; ++q) {
    const auto quantity = static_cast<Quantity>(q);
    if (!table.has(quantity)) continue;
    for (std::size_t row = 0; row < table.size(); ++row) table.require_finite(quantity, row);
  }
}

void require_shape_of(const Array& expected, const Array& given, const std::string& name) {
  if (given.components == expected.components && given.values.size() == expected.values.size())
    return;
  throw InputError(fmt::format("{} needs {} values, {} for each particle, not {} with {} for each",
                               name, expected.values.size(), expected.components,
                               given.values.size(), given.components));
}

std::string with_indices(std::string message) {
  constexpr std::string_view mark = ", row ";
  const std::size_t place = message.find(mark);
  if (place == std::string::npos) return message;
  std::size_t row = 0;
  const char* start = message.data() + place;
  const char* end = std::from_chars(start + mark.size(), message.data() + message.size(), row).ptr;
  if (row == 0) return message;
  return message.replace(place, static_cast<std::size_t>(end - start),
                         fmt::format(", particle {}", row - 1));
}

}  // namespace sphbench::api
