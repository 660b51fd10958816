#include "io/particles/particle_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/particles/contents.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

// Doubles hold every whole number up to here.
constexpr double max_id = 9007199254740991.0;

void drop_unreadable_hints(ParticleTable& table, const Columns& columns) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const std::size_t count = table.has(Quantity::x) ? table.values.of(Quantity::x)->size() : 0;
  for (const Quantity hint :
       {Quantity::type, Quantity::mass, Quantity::h, Quantity::ax, Quantity::ay, Quantity::az}) {
    std::optional<Field<double>>& values = table.values.of(hint);
    if (!values || !columns.may_pass_over(hint)) continue;
    const bool walls_may_lack_it = hint != Quantity::type && table.has(Quantity::type);
    const bool readable = walls_may_lack_it
                              ? std::any_of(values->begin(), values->end(), is_finite)
                              : std::all_of(values->begin(), values->end(), is_finite);
    if (!readable || values->size() != count) values.reset();
  }
}

/// Returns the number of particles.
std::size_t require_whole_and_finite(const ParticleTable& table, bool needs_position) {
  if (needs_position && (!table.has(Quantity::x) || !table.has_any(Quantity::y, 2))) {
    throw InputError(table.source +
                     ": it has no positions under a name that we know; name them with " +
                     "--columns x=LABEL,y=LABEL,z=LABEL");
  }
  std::size_t count = 0;
  for (const auto& values : table.values) count = std::max(count, values ? values->size() : 0);
  for (std::size_t q = 0; q < quantity_count; ++q) {
    if (!table.values[q]) continue;
    const Field<double>& values = *table.values[q];
    const std::string_view name = name_of(static_cast<Quantity>(q));
    if (values.size() != count) {
      throw InputError(fmt::format("{}: {} has {} values for {} particles", table.source, name,
                                   values.size(), count));
    }
    const auto quantity = static_cast<Quantity>(q);
    if (table.has(Quantity::type) && quantity > Quantity::z && quantity != Quantity::type) continue;
    for (std::size_t row = 0; row < count; ++row) table.require_finite(quantity, row);
  }
  return count;
}

void set_ids(ParticleTable& table, std::size_t count) {
  table.id.resize(count);
  std::iota(table.id.begin(), table.id.end(), 0);
  if (!table.has(Quantity::id)) return;
  const Field<double>& given = *table.values.of(Quantity::id);
  std::vector<std::pair<std::int64_t, std::size_t>> sorted(count);
  for (std::size_t row = 0; row < count; ++row) {
    if (given[row] != std::floor(given[row]) || std::abs(given[row]) > max_id) {
      throw InputError(fmt::format("{}: the id {} is not a whole number below 2^53",
                                   table.place(row), given[row]));
    }
    table.id[row] = static_cast<std::int64_t>(given[row]);
    sorted[row] = {table.id[row], row};
  }
  std::sort(sorted.begin(), sorted.end());
  for (std::size_t k = 1; k < count; ++k) {
    if (sorted[k].first != sorted[k - 1].first) continue;
    throw DataError(fmt::format("{}: duplicate id {}, first used in row {}",
                                table.place(sorted[k].second), sorted[k].first,
                                sorted[k - 1].second + 1));
  }
}

ParticleTable only_frame_of(const Contents& contents, const std::string& source,
                            const Columns& columns) {
  const std::vector<StoredFrame>& frames = contents.sets[0].frames;
  if (contents.sets.size() > 1 || frames.size() > 1 || !frames[0].fill) {
    throw InputError(source + ": it holds several frames or particle sets, or lists files; give " +
                     "one frame, such as `sphbench eval --frame N --set NAME` writes");
  }
  return read_frame(frames[0], source, columns);
}

}  // namespace

VectorField<double> ParticleTable::vectors(Quantity first, int components) const {
  VectorField<double> result(size());
  const std::array axes{&result.x, &result.y, &result.z};
  for (int axis = 0; axis < components; ++axis) {
    if (const auto& given = values.of(component(first, axis))) {
      *axes[static_cast<std::size_t>(axis)] = *given;
    }
  }
  return result;
}

bool ParticleTable::has_any(Quantity first, int components) const {
  for (int axis = 0; axis < components; ++axis) {
    if (has(component(first, axis))) return true;
  }
  return false;
}

std::string ParticleTable::place(std::size_t row) const {
  if (line.empty()) return fmt::format("{}, row {}", source, row + 1);
  return fmt::format("{}, line {} (row {})", source, line[row], row + 1);
}

void ParticleTable::require_finite(Quantity quantity, std::size_t row) const {
  const std::optional<Field<double>>& column = values.of(quantity);
  if (!column || std::isfinite((*column)[row])) return;
  throw DataError(fmt::format("{}: {} is {}, which is not finite", place(row), name_of(quantity),
                              (*column)[row]));
}

ParticleTable read_frame(const StoredFrame& frame, const std::string& source,
                         const Columns& columns) {
  ParticleTable table;
  table.source = source;
  frame.fill(table);
  drop_unreadable_hints(table, columns);
  set_ids(table, require_whole_and_finite(table, columns.needs_position()));
  return table;
}

ParticleTable parse_particles(std::string bytes, const std::string& source,
                              const Columns& columns) {
  return only_frame_of(contents_of(std::move(bytes), source, columns), source, columns);
}

ParticleTable read_particles(const std::filesystem::path& path, const Columns& columns) {
  return only_frame_of(contents_of_file(path, columns), path.string(), columns);
}

}  // namespace sphbench
