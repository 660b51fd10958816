#pragma once

// A checkpoint is a NumPy .npz archive with one flat array for each entry; see docs/checkpoints.md.

#include <filesystem>
#include <string_view>

#include "io/particles/zip_archive.hpp"
#include "solvers/state/archive.hpp"

namespace sphbench {

inline constexpr int checkpoint_format = 1, checkpoint_format_in_parts = 2;
inline constexpr const char* checkpoint_name = "checkpoint.npz";

/// The earlier file stays until this one is whole and on the disk.
void write_checkpoint(const std::filesystem::path& path, const Snapshot& snapshot,
                      int format = checkpoint_format);

/// Both throw InputError for a file that is damaged, of a later format, or no checkpoint.
Snapshot read_checkpoint(const std::filesystem::path& path);
Snapshot parse_checkpoint(std::string_view bytes, const std::string& source);

struct ByteRange {
  std::size_t begin = 0, end = 0;
};

/// Of one value.
std::size_t width_of(StoredArray::Type type);

/// Reads single entries, or parts of them, without holding the file. Throws as the above.
class CheckpointReader {
 public:
  explicit CheckpointReader(const std::filesystem::path& path);

  std::vector<std::string> names() const;
  bool has(const std::string& name) const { return members_.contains(name); }
  std::size_t bytes_of(const std::string& name) const;
  StoredArray::Type type_of(const std::string& name) const;
  StoredArray read(const std::string& name) const { return read(name, {0, bytes_of(name)}); }
  /// It tests the whole entry's checksum.
  StoredArray read(const std::string& name, const ByteRange& range) const;

 private:
  const ZipArchive::Member& member(const std::string& name) const;

  std::string source_;
  ZipArchive archive_;
  std::map<std::string, ZipArchive::Member> members_;
};

}  // namespace sphbench
