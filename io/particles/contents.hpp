#pragma once

// What a file or a folder holds, before any of it is chosen and read.

#include <functional>
#include <memory>

#include "io/particles/particle_table.hpp"

namespace sphbench {

/// A day's frames at ten a second. A header may claim billions.
inline constexpr std::size_t max_frames = 1'000'000;

/// `frames` counts those of all of a file's sets.
inline void require_frame_limit(std::size_t frames, const std::string& source) {
  if (frames <= max_frames) return;
  throw InputError(source + ": it has over " + std::to_string(max_frames) + " frames");
}

struct StoredFrame {
  /// Fills a table's values. Empty if the frame is the whole of `file`.
  std::function<void(ParticleTable&)> fill{};
  /// The file's own name for it, such as "Step#3".
  std::string label{};
  std::optional<double> time{};
  std::filesystem::path file{};
};

/// One body of particles, such as the fluid, through time.
struct StoredSet {
  std::string name;
  std::vector<StoredFrame> frames;
};

struct Contents {
  std::vector<StoredSet> sets;
  /// What the user should know of how the file was read.
  std::vector<std::string> notes{};
};

/// A file's bytes, which its frames keep until they are read.
struct StoredFile {
  std::string bytes, source;
  Columns columns;
};
using SharedFile = std::shared_ptr<const StoredFile>;

inline Contents one_frame(std::function<void(ParticleTable&)> fill) {
  return {{{"", {{std::move(fill)}}}}};
}

/// These tell the format, and return at least one set with at least one frame. They throw
/// InputError. Files that the bytes name are sought beside `source`.
Contents contents_of(std::string bytes, const std::string& source, const Columns& columns);
Contents contents_of_file(const std::filesystem::path& path, const Columns& columns);

/// Reads a frame that has `fill`, and checks its values and ids.
ParticleTable read_frame(const StoredFrame& frame, const std::string& source,
                         const Columns& columns);

}  // namespace sphbench
