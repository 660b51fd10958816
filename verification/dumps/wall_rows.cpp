#include "verification/dumps/wall_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <set>

namespace sphbench {
namespace {

// A column with more values than this numbers particles or cells, not kinds.
constexpr std::size_t most_types = 64;

using Rows = std::vector<std::size_t>;

std::string spelling_of(const ParticleTable& table, double type) {
  if (type < first_type_word) return fmt::format("{}", type);
  const auto place = static_cast<std::size_t>(type - first_type_word);
  return place < table.type_words.size() ? table.type_words[place] : fmt::format("{}", type);
}

bool mentions(std::string word, std::initializer_list<std::string_view> stems) {
  for (char& c : word) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return std::any_of(stems.begin(), stems.end(),
                     [&](std::string_view stem) { return word.find(stem) != std::string::npos; });
}

/// Whether the file has the quantity, and it is the same or unset in all these rows.
bool is_uniform(const ParticleTable& table, const Rows& rows, Quantity first, int components) {
  for (int axis = 0; axis < components; ++axis) {
    const std::optional<Field<double>>& column = table.values.of(component(first, axis));
    if (!column) continue;
    const auto differs = [&](std::size_t row) {
      return std::isfinite((*column)[row]) && (*column)[row] != (*column)[rows[0]];
    };
    if (std::any_of(rows.begin(), rows.end(), differs)) return false;
  }
  return table.has_any(first, components);
}

bool is_on_lattice(const ParticleTable& table, const Rows& rows) {
  const std::optional<Field<double>>& x = table.values.of(Quantity::x);
  std::set<double> distinct;
  for (std::size_t k = 0; x && k < rows.size(); ++k) distinct.insert((*x)[rows[k]]);
  return 3 * distinct.size() < 2 * rows.size();
}

/// How many of a wall's marks the rows have.
int wall_likeness(const ParticleTable& table, const Rows& rows, const std::string& name) {
  constexpr int decisive = 100;
  if (mentions(name, {"fluid", "water", "liquid", "gas", "air", "oil"})) return -decisive;
  if (mentions(name, {"wall", "bound", "solid", "fixed", "ghost", "dummy", "rigid", "obstacle"})) {
    return decisive;
  }
  // A few particles are uniform in everything by chance.
  if (rows.size() < 4) return 0;
  return int{is_uniform(table, rows, Quantity::vx, 3)} +
         int{is_uniform(table, rows, Quantity::density, 1)} +
         int{is_uniform(table, rows, Quantity::pressure_ax, 3) ||
             is_uniform(table, rows, Quantity::ax, 3)} +
         int{is_on_lattice(table, rows)};
}

}  // namespace

WallRows find_wall_rows(const ParticleTable& table, const std::vector<std::string>& fluid_types) {
  WallRows result{std::vector<bool>(table.size())};
  const std::optional<Field<double>>& types = table.values.of(Quantity::type);
  std::map<double, Rows> groups;
  for (std::size_t row = 0; types && row < table.size(); ++row) {
    groups[(*types)[row]].push_back(row);
  }
  std::map<std::string, const Rows*> by_name;
  for (const auto& [type, rows] : groups) by_name[spelling_of(table, type)] = &rows;
  for (const std::string& name : fluid_types) {
    if (by_name.contains(name)) continue;
    throw InputError(fmt::format("{}: no particle has the type '{}' that --fluid-type names",
                                 table.source, name));
  }
  if (groups.size() < 2 || (groups.size() > most_types && fluid_types.empty())) return result;

  std::map<std::string, int> likeness;
  int least = 1000;
  for (const auto& [name, rows] : by_name) {
    likeness[name] = wall_likeness(table, *rows, name);
    least = std::min(least, likeness[name]);
  }
  for (const auto& [name, rows] : by_name) {
    const bool is_wall = fluid_types.empty()
                             ? likeness[name] > std::max(least, 0)
                             : std::count(fluid_types.begin(), fluid_types.end(), name) == 0;
    (is_wall ? result.wall_types : result.fluid_types).push_back(name);
    for (const std::size_t row : *rows) result.is_wall[row] = is_wall;
  }
  return result;
}

}  // namespace sphbench
