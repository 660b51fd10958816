#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/particles/columns.hpp"
#include "kernels/base/errors.hpp"
#include "kernels/base/field.hpp"

namespace sphbench {

/// A file that reads, but holds a NaN, an infinity or a duplicate id. To a judge of the program
/// that wrote it, that is a result and not bad usage.
class DataError : public InputError {
 public:
  using InputError::InputError;
};

/// A type that the file gives as a word is this plus its place in ParticleTable::type_words.
inline constexpr double first_type_word = 1e15;

/// A user's particles, in the file's order. Every value is finite, except that a table with types
/// may hold anything beside the positions: codes leave their walls' fields unset.
struct ParticleTable {
  std::string source;
  /// The file's ids, or else the row numbers from 0. No two are equal.
  std::vector<std::int64_t> id;
  /// Where each particle stands in a text table; empty for other formats.
  std::vector<std::size_t> line;
  /// Empty for a quantity that the file lacks or the caller did not want.
  PerQuantity<std::optional<Field<double>>> values;
  std::vector<std::string> type_words{};

  std::size_t size() const { return id.size(); }
  bool has(Quantity quantity) const { return values.of(quantity).has_value(); }
  /// The `components` quantities from `first` on. One that the file lacks is zero.
  VectorField<double> vectors(Quantity first, int components = 3) const;
  VectorField<double> position() const { return vectors(Quantity::x); }
  bool has_any(Quantity first, int components = 3) const;
  /// "FILE, line L (row R)", or "FILE, row R".
  std::string place(std::size_t row) const;
  /// Throws DataError.
  void require_finite(Quantity quantity, std::size_t row) const;
};

/// Before and after decompression. About 25 million particles as text with every column.
inline constexpr std::size_t max_particle_file_bytes = std::size_t{4} << 30;

/// Tells the format from the content; docs/particle-files.md lists them. Throws InputError naming
/// the file, the place and the cause, also for several frames or sets: those need a ParticleSource.
ParticleTable parse_particles(std::string bytes, const std::string& source, const Columns& columns);
ParticleTable read_particles(const std::filesystem::path& path, const Columns& columns);

}  // namespace sphbench
