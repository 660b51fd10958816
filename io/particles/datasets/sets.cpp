// Which groups of a tree are particle sets, and which are one set's frames.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/frames/frame_files.hpp"
#include "io/particles/datasets/group.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr std::size_t most_arrays_listed = 8;

using Groups = std::map<std::string, std::vector<Dataset>>;

/// Such as "Step#12", "t=0.5" or "0012", but not "PartType1".
bool names_a_step(std::string_view name) {
  constexpr std::string_view words =
      "  step frame time t timestep time_step iteration iter it snapshot snap output cycle state ";
  return name.find_first_of("0123456789") != std::string_view::npos &&
         words.find(' ' + lower_case(series_name(name)) + ' ') != std::string_view::npos;
}

/// Positions under their set's name, as in numpy.savez(fluid=..., wall=...).
bool is_whole_set(const Dataset& dataset, const Columns& columns) {
  constexpr std::string_view words = " fluid water liquid wall walls boundary boundaries solid ";
  return dataset.shape.size() > 1 && dataset.shape.back() <= 3 && dataset.shape.back() > 1 &&
         words.find(' ' + lower_case(dataset.name()) + ' ') != std::string_view::npos &&
         !columns.match(dataset.name() + ":0");
}

Groups grouped(std::vector<Dataset> datasets, const Columns& columns) {
  Groups groups;
  for (Dataset& dataset : datasets) {
    if (dataset.path.starts_with('/')) dataset.path.erase(0, 1);
    // H5MD keeps a quantity's frames in NAME/value.
    if (dataset.name() == "value" && dataset.shape.size() > 1 && !dataset.group().empty()) {
      dataset.path = dataset.group();
    }
    const bool is_frame = dataset.shape.size() == 2 && names_a_step(dataset.name());
    const bool stands_alone = is_frame || is_whole_set(dataset, columns);
    groups[stands_alone ? dataset.path : dataset.group()].push_back(std::move(dataset));
  }
  // A group such as velocity, with x, y and z alone, is one vector of the group above.
  for (auto& [path, members] : groups) {
    const Dataset vector{path, {}, {}};
    const auto is_axis = [](const Dataset& d) {
      return d.name() == "x" || d.name() == "y" || d.name() == "z";
    };
    if (path.empty() || !std::all_of(members.begin(), members.end(), is_axis) ||
        !(Columns::all().match(vector.name() + 'x') || columns.match(vector.name() + 'x'))) {
      continue;
    }
    for (Dataset& axis : std::exchange(members, {})) {
      axis.path[path.size()] = ':';
      groups[vector.group()].push_back(std::move(axis));
    }
  }
  return groups;
}

/// The path without its step, and without the words that every set's path has.
std::string set_name_in(const std::string& path, bool may_hold_step) {
  std::vector<std::string> kept;
  for (const std::filesystem::path& piece : std::filesystem::path(path)) {
    const std::string part = piece.string();
    if (part != "particles" && part != "arrays" && !(may_hold_step && names_a_step(part))) {
      kept.push_back(part);
    }
  }
  return fmt::format("{}", fmt::join(kept, "/"));
}

void add_frames(const std::string& path, const std::shared_ptr<const DatasetGroup>& group,
                StoredSet& set) {
  const std::size_t count = group->frames().value_or(1);
  const std::vector<double> times = group->times();
  for (std::size_t k = 0; k < count; ++k) {
    set.frames.push_back({[group, k](ParticleTable& table) { group->fill(k, table); },
                          group->frames() ? "" : path,
                          times.empty() ? std::nullopt : std::optional(times[k])});
  }
}

std::string inventory_of(const std::vector<Dataset>& datasets) {
  std::vector<std::string> lines;
  // What cannot be read is the likeliest cause.
  for (const bool refused : {true, false}) {
    for (const Dataset& d : datasets) {
      if (d.refusal.empty() == refused || (!refused && d.shape.empty())) continue;
      if (lines.size() == most_arrays_listed) return fmt::format("{}, ...", fmt::join(lines, ", "));
      const std::string name = d.path.empty() ? "the array" : excerpt(d.path);
      lines.push_back(refused ? fmt::format("{}, which {}", name, d.refusal)
                              : fmt::format("{} ({})", name, fmt::join(d.shape, " by ")));
    }
  }
  return lines.empty() ? "no array of numbers" : fmt::format("{}", fmt::join(lines, ", "));
}

}  // namespace

std::optional<std::size_t> values_in(std::span<const std::size_t> shape) {
  constexpr std::size_t most = max_particle_file_bytes / sizeof(double);
  std::size_t count = 1;
  for (const std::size_t size : shape) {
    if (size > most || count * size > most) return std::nullopt;
    count *= size;
  }
  return count;
}

Contents sets_among(std::vector<Dataset> datasets, const std::string& source,
                    const Columns& columns) {
  if (Contents vtk = vtkhdf_contents(datasets, source, columns); !vtk.sets.empty()) return vtk;
  const std::string inventory = inventory_of(datasets);
  Contents contents;
  for (const Dataset& dataset : datasets) {
    // It may be a frame or a set that would go missing unseen.
    if (dataset.refusal.starts_with("is a link") && contents.notes.empty()) {
      contents.notes.push_back(
          fmt::format("{}: {} {}", source, excerpt(dataset.path), dataset.refusal));
    }
  }
  std::vector<std::string> paths;
  std::vector<std::shared_ptr<DatasetGroup>> groups;
  for (auto& [path, members] : grouped(std::move(datasets), columns)) {
    paths.push_back(path);
    groups.push_back(std::make_shared<DatasetGroup>(std::move(members), columns));
  }
  const std::vector<std::size_t> order = natural_order(paths);
  for (const GroupSign sign :
       {GroupSign::named_positions, GroupSign::other_quantity, GroupSign::lone_table}) {
    std::map<std::string, std::size_t> set_of;
    std::size_t frames = 0;
    for (const std::size_t k : order) {
      if (!groups[k]->recognise(sign) || groups[k]->frames() == 0U) continue;
      const std::string name = set_name_in(paths[k], groups[k]->frames().value_or(1) == 1);
      const auto [set, is_new] = set_of.emplace(name, contents.sets.size());
      if (is_new) contents.sets.push_back({name, {}});
      const std::size_t count = groups[k]->frames().value_or(1);
      require_frame_limit(frames += std::min(count, max_frames + 1), source);
      add_frames(paths[k], groups[k], contents.sets[set->second]);
    }
    if (!contents.sets.empty()) return contents;
  }
  throw InputError(fmt::format(
      "{}: it has no positions that we can find and read. It holds {}. Name them with --columns "
      "x=NAME,y=NAME,z=NAME, where NAME:0 is an array's first column",
      source, inventory));
}

}  // namespace sphbench
