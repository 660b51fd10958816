#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/field.hpp"

namespace sphbench {

/// A user's particles, in the file's order.
struct ParticleTable {
  std::string source;
  /// The file's ids, or else the row numbers from 0.
  std::vector<std::int64_t> id;
  /// Where each particle stands in the file, for messages.
  std::vector<std::size_t> line;
  VectorField<double> position;
  bool has_z = false, has_pressure = false;
  /// Empty when the file has no such column.
  Field<double> pressure;

  /// "FILE, line L (row R)"
  std::string place(std::size_t row) const;
};

/// About 25 million particles with every column at full precision.
inline constexpr std::size_t max_table_bytes = std::size_t{4} << 30;

/// Reads a table with a header that names x and y; docs/commands.md lists the accepted forms.
/// Throws InputError naming the line and the cause.
ParticleTable parse_particle_csv(std::string_view text, const std::string& source);
ParticleTable read_particle_csv(const std::filesystem::path& path);

using CsvColumn = std::pair<std::string_view, const Field<double>*>;

/// Writes `id` and then the columns, with every digit that it takes to read them back.
void write_particle_csv(const std::filesystem::path& path, const std::vector<std::int64_t>& id,
                        const std::vector<CsvColumn>& columns);

}  // namespace sphbench
