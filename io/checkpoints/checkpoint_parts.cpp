#include "io/checkpoints/checkpoint_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <sstream>
#include <utility>

#include "io/checkpoints/checkpoint_file.hpp"
#include "io/outputs/output_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view part_prefix = "part_";
/// The names of the split arrays, one on a line.
constexpr const char* split_entry = "split";
/// Drawn for each checkpoint, and in its parts too. It names their folder.
constexpr const char* stamp_entry = "parts/stamp";
constexpr std::size_t stamp_digits = 8;

std::string bytes_entry(const std::string& name) {
  return "parts/bytes/" + name;
}

std::string parts_prefix(const fs::path& path) {
  return path.stem().string() + ".parts-";
}

fs::path parts_folder(const fs::path& path, const std::string& stamp) {
  return path.parent_path() / (parts_prefix(path) + stamp);
}

fs::path part_path(const fs::path& path, const std::string& stamp, std::size_t part) {
  return parts_folder(path, stamp) / fmt::format("{}{:05}.npz", part_prefix, part);
}

void remove_parts_but(const std::string& stamp, const fs::path& path) {
  std::error_code unknown;
  for (const auto& entry : fs::directory_iterator(path.parent_path() / ".", unknown)) {
    const std::string name = entry.path().filename().string();
    const std::string prefix = parts_prefix(path);
    if (name.starts_with(prefix) && name.size() == prefix.size() + stamp_digits &&
        name != prefix + stamp)
      remove_folder_of(entry.path(), part_prefix, ".npz");
  }
}

/// Moves the split arrays' values to a part, and notes how many bytes each rank has of them.
Snapshot take_part(Snapshot& snapshot, Communicator& ranks) {
  Snapshot part;
  for (auto& [name, array] : snapshot.entries) {
    if (array.is_split) part.entries[name] = {array.type, std::exchange(array.bytes, {})};
  }
  for (const auto& [name, array] : part.entries) {
    std::vector<double> bytes = ranks.gather(std::vector{static_cast<double>(array.bytes.size())});
    Archive::saving_to(snapshot).array(bytes_entry(name), bytes);
  }
  return part;
}

/// The bytes of this rank's slice of an array.
ByteRange slice_of(std::size_t bytes, StoredArray::Type type, const Communicator& ranks) {
  const std::size_t width = width_of(type);
  const auto start_of = [&](std::size_t rank) {
    return bytes / width * rank / ranks.size() * width;
  };
  const auto rank = static_cast<std::size_t>(ranks.rank());
  return {start_of(rank), start_of(rank + 1)};
}

std::vector<std::string> split_names(const Snapshot& head) {
  std::string text;
  const Archive archive = Archive::loading_from(head);
  if (!archive.has(split_entry))
    throw InputError(head.source + " is from an earlier build, so only one process can resume it");
  archive(split_entry, text);
  std::vector<std::string> names;
  std::istringstream lines(text);
  for (std::string name; std::getline(lines, name);) names.push_back(name);
  return names;
}

/// For each part: what this rank takes of each array.
std::vector<std::map<std::string, ByteRange>> slices_in_parts(const Snapshot& head,
                                                              const Communicator& ranks) {
  const Archive archive = Archive::loading_from(head);
  std::vector<std::map<std::string, ByteRange>> slices;
  for (const std::string& name : split_names(head)) {
    std::vector<double> bytes;
    archive.array(bytes_entry(name), bytes);
    const auto is_count = [](double n) { return n >= 0 && n < 0x1p40 && n == std::floor(n); };
    archive.require(head.entries.contains(name) && std::ranges::all_of(bytes, is_count),
                    bytes_entry(name));
    const auto total = static_cast<std::size_t>(std::accumulate(bytes.begin(), bytes.end(), 0.0));
    const ByteRange slice = slice_of(total, head.entries.at(name).type, ranks);
    slices.resize(std::max(slices.size(), bytes.size()));
    for (std::size_t part = 0, start = 0; part < bytes.size(); ++part) {
      const std::size_t end = start + static_cast<std::size_t>(bytes[part]);
      if (std::max(start, slice.begin) < std::min(end, slice.end))
        slices[part][name] = {std::max(start, slice.begin) - start,
                              std::min(end, slice.end) - start};
      start = end;
    }
  }
  return slices;
}

void add_slices_from_parts(const fs::path& path, Snapshot& head, const Communicator& ranks) {
  std::string stamp;
  Archive::loading_from(head)(stamp_entry, stamp);
  Archive::loading_from(head).require(
      stamp.size() == stamp_digits &&
          stamp.find_first_not_of("0123456789abcdef") == std::string::npos,
      stamp_entry);
  const auto slices = slices_in_parts(head, ranks);
  for (std::size_t k = 0; k < slices.size(); ++k) {
    if (slices[k].empty()) continue;
    const fs::path file = part_path(path, stamp, k);
    if (std::error_code unknown; !fs::exists(file, unknown))
      throw InputError(head.source + " needs its part " + file.string() + ", which is missing");
    const CheckpointReader part(file);
    if (!part.has(stamp_entry) || part.read(stamp_entry).bytes != fmt::format("{} {}", stamp, k))
      throw InputError(file.string() + " is not this part of " + head.source);
    for (const auto& [name, range] : slices[k])
      head.entries[name].bytes += part.read(name, range).bytes;
  }
}

Snapshot read_own_slices(const fs::path& path, const Communicator& ranks) {
  const CheckpointReader file(path);
  Snapshot head{path.string(), {}};
  if (file.has(split_entry)) head.entries[split_entry] = file.read(split_entry);
  const std::vector<std::string> split = split_names(head);
  for (const std::string& name : file.names()) {
    const bool is_split = std::ranges::count(split, name) > 0;
    head.entries[name] =
        is_split ? file.read(name, slice_of(file.bytes_of(name), file.type_of(name), ranks))
                 : file.read(name);
  }
  return head;
}

}  // namespace

void write_checkpoint(const fs::path& path, Snapshot& snapshot, Communicator& ranks) {
  std::string split;
  for (const auto& [name, array] : snapshot.entries) split += array.is_split ? name + '\n' : "";
  Archive::saving_to(snapshot)(split_entry, split);
  std::string stamp;
  if (!ranks.is_alone()) {
    stamp =
        fmt::format("{:0{}x}", ranks.max(ranks.leads() ? std::random_device()() : 0), stamp_digits);
    Archive::saving_to(snapshot)(stamp_entry, stamp);
  }
  try {
    if (!ranks.is_alone()) {
      Snapshot part = take_part(snapshot, ranks);
      std::string own_stamp = fmt::format("{} {}", stamp, ranks.rank());
      Archive::saving_to(part)(stamp_entry, own_stamp);
      ranks.on_leader([&] { prepare_folder(parts_folder(path, stamp)); });
      ranks.together([&] {
        require_shared_folder(parts_folder(path, stamp), ranks.rank());
        write_checkpoint(part_path(path, stamp, static_cast<std::size_t>(ranks.rank())), part,
                         checkpoint_format_in_parts);
      });
    }
    ranks.on_leader([&] {
      write_checkpoint(path, snapshot,
                       ranks.is_alone() ? checkpoint_format : checkpoint_format_in_parts);
    });
  } catch (const std::exception&) {
    if (ranks.leads() && !stamp.empty())
      remove_folder_of(parts_folder(path, stamp), part_prefix, ".npz");
    throw;
  }
  if (ranks.leads()) remove_parts_but(stamp, path);
}

Snapshot read_checkpoint(const fs::path& path, Communicator& ranks) {
  Snapshot head;
  ranks.together([&] {
    head = ranks.is_alone() ? read_checkpoint(path) : read_own_slices(path, ranks);
    if (head.entries.contains(stamp_entry)) add_slices_from_parts(path, head, ranks);
  });
  return head;
}

}  // namespace sphbench
