// VTKHDF's poly data and unstructured grids. All steps share one array, and Steps gives each one's
// offsets in it.

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/formats.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

class VtkBlock {
 public:
  VtkBlock(const std::map<std::string, const Dataset*>& all, const std::string& group,
           std::string source, Columns columns)
      : source_(std::move(source)), columns_(std::move(columns)) {
    const std::string prefix = group + '/';
    for (auto at = all.lower_bound(prefix); at != all.end() && at->first.starts_with(prefix);
         ++at) {
      datasets_.emplace(at->first.substr(prefix.size()), *at->second);
    }
  }

  /// Empty for a file without steps.
  std::vector<double> times() const {
    if (!datasets_.contains("Steps/Values")) return {};
    const Dataset& values = required("Steps/Values");
    if (values.shape.size() != 1 || values.shape[0] > max_frames) fail("Steps/Values is damaged");
    return values.read(0, values.shape[0]);
  }

  void fill(std::optional<std::size_t> step, ParticleTable& table) const {
    std::size_t first = 0, count = required("Points").shape[0];
    if (step) {
      first = whole("Steps/PointOffsets", *step);
      const auto given_or = [&](const char* path, std::size_t otherwise) {
        return datasets_.contains(path) ? whole(path, *step) : otherwise;
      };
      const std::size_t part = given_or("Steps/PartOffsets", *step);
      const std::size_t parts = given_or("Steps/NumberOfParts", 1);
      count = 0;
      for (const double points : rows("NumberOfPoints", part, parts)) count += as_count(points);
    }
    Arrays arrays(columns_);
    const auto add = [&](const std::string& path, const std::string& name, std::size_t from) {
      const std::vector<std::size_t>& shape = datasets_.at(path).shape;
      if (shape.size() > 2) return;
      const std::size_t components = shape.size() == 2 ? shape[1] : 1;
      if (arrays.wants(name, components) || (shape.empty() && arrays.wants(name, 3))) {
        arrays.add(name, components, rows(path, from, count));
      }
    };
    add("Points", points_name, first);
    for (const auto& [path, dataset] : datasets_) {
      if (!path.starts_with("PointData/")) continue;
      const std::string offsets = "Steps/PointDataOffsets/" + dataset.name();
      add(path, dataset.name(),
          step && datasets_.contains(offsets) ? whole(offsets, *step) : first);
    }
    arrays.fill(table);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(source_ + ": " + cause);
  }

  const Dataset& required(const std::string& path) const {
    const auto found = datasets_.find(path);
    if (found == datasets_.end()) fail(excerpt(path) + " is missing");
    if (!found->second.refusal.empty()) fail(excerpt(path) + ' ' + found->second.refusal);
    if (found->second.shape.empty()) fail(excerpt(path) + " is no array");
    return found->second;
  }

  std::vector<double> rows(const std::string& path, std::size_t first, std::size_t count) const {
    const Dataset& dataset = required(path);
    if (first > dataset.shape[0] || count > dataset.shape[0] - first) {
      fail(fmt::format("{} is cut short: it has {} entries, and {} are announced", excerpt(path),
                       dataset.shape[0], first + count));
    }
    return dataset.read(first, count);
  }

  std::size_t as_count(double value) const {
    if (!(value >= 0 && value < 0x1p40)) fail(fmt::format("expected a count, not {}", value));
    return static_cast<std::size_t>(value);
  }

  std::size_t whole(const std::string& path, std::size_t step) const {
    const std::vector<double> values = rows(path, step, 1);
    return as_count(values.empty() ? NAN : values[0]);
  }

  std::map<std::string, Dataset> datasets_;
  std::string source_;
  Columns columns_;
};

}  // namespace

Contents vtkhdf_contents(const std::vector<Dataset>& datasets, const std::string& source,
                         const Columns& columns) {
  std::map<std::string, const Dataset*> all;
  for (const Dataset& dataset : datasets) {
    if (dataset.path.starts_with("VTKHDF/")) all.emplace(dataset.path, &dataset);
  }
  Contents contents;
  std::size_t frames = 0;
  for (const auto& [path, dataset] : all) {
    if (dataset->name() != "Points" || dataset->group().ends_with("Data")) continue;
    const auto block = std::make_shared<const VtkBlock>(all, dataset->group(), source, columns);
    const std::string name = Dataset{dataset->group(), {}, {}}.name();
    StoredSet& set = contents.sets.emplace_back(StoredSet{name == "VTKHDF" ? "" : name, {}});
    const std::vector<double> times = block->times();
    require_frame_limit(frames += times.size(), source);
    for (std::size_t k = 0; k < times.size(); ++k) {
      set.frames.push_back(
          {[block, k](ParticleTable& table) { block->fill(k, table); }, "", times[k]});
    }
    if (times.empty()) {
      set.frames.push_back({[block](ParticleTable& table) { block->fill(std::nullopt, table); }});
    }
  }
  return contents;
}

}  // namespace sphbench
