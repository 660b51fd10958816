#include "io/particles/particle_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/number.hpp"
#include "io/particles/formats.hpp"
#include "io/particles/zlib.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

// Doubles hold every whole number up to here.
constexpr double max_id = 9007199254740991.0;

using Reader = void (*)(std::string_view, const std::string&, Arrays&);

Reader reader_for(std::string_view bytes) {
  if (lower_case(bytes.substr(0, 14)) == "# vtk datafile") return read_legacy_vtk;
  const std::string_view start = trim(bytes.substr(0, 4096));
  if (start.starts_with('<') && start.find("<VTKFile") != std::string_view::npos) {
    return read_xml_vtk;
  }
  if (trim(start.substr(0, start.find_first_of("\r\n"))) == "ply") return read_ply;
  if (bytes.starts_with("\x93NUMPY")) return read_npy;
  if (bytes.starts_with("Bgeo") || bytes.starts_with("\x7FNSJb")) return read_bgeo;
  return nullptr;
}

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

ParticleTable parse_particles(std::string bytes, const std::string& source,
                              const Columns& columns) {
  if (bytes.starts_with("\x1F\x8B")) bytes = gunzip(bytes, max_particle_file_bytes, source);
  // Text is decoded only when the raw bytes name no format: those may hold binary data.
  // A file without a single line feed or zero byte has old Mac line ends.
  if (reader_for(bytes) == nullptr ||
      bytes.find_first_of(std::string_view("\n\0", 2)) == std::string::npos) {
    bytes = decode_text(std::move(bytes), source);
  }

  if (bytes.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(source + ": the file is empty");
  }

  ParticleTable table;
  table.source = source;
  if (const Reader read = reader_for(bytes)) {
    if (columns.is_positional() && read != read_npy) {
      throw InputError(source +
                       ": its arrays have names, so --columns takes pairs such as pressure=P");
    }
    Arrays arrays(columns);
    read(bytes, source, arrays);
    arrays.fill(table);
  } else {
    read_text_table(bytes, columns, table);
  }
  drop_unreadable_hints(table, columns);
  set_ids(table, require_whole_and_finite(table, columns.needs_position()));
  return table;
}

ParticleTable read_particles(const std::filesystem::path& path, const Columns& columns) {
  return parse_particles(read_bytes(path, max_particle_file_bytes), path.string(), columns);
}

}  // namespace sphbench
