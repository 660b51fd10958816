#include "io/particles/datasets/group.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/particles/formats.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// x, y, z and a weight or a radius.
constexpr std::size_t most_axes = 4;
// As many as Arrays looks at.
constexpr std::size_t most_components = 16;

bool has_component(const Columns& columns, const std::string& name,
                   std::optional<Quantity> wanted) {
  for (std::size_t k = 0; k < most_components; ++k) {
    const std::optional<Quantity> found = columns.match(fmt::format("{}:{}", name, k));
    if (found && (!wanted || found == wanted)) return true;
  }
  return false;
}

}  // namespace

DatasetGroup::DatasetGroup(std::vector<Dataset> datasets, Columns columns)
    : datasets_(std::move(datasets)), columns_(std::move(columns)) {}

Columns DatasetGroup::with_own_names() const {
  std::vector<std::string> scalars;
  for (const Dataset& dataset : datasets_) {
    if (values_in(dataset.shape) == particles_ * frames_.value_or(1))
      scalars.push_back(dataset.name());
  }
  Columns columns = columns_;
  columns.prefer_uvw(scalars);
  const Dataset* u = find("u");
  // JAX-SPH's v is the transport velocity.
  const bool has_two_velocities = u != nullptr && u->shape.size() == 2 && find("dudt") != nullptr;
  for (int axis = 0; axis < 3; ++axis) {
    if (has_two_velocities && axis < static_cast<int>(u->shape[1])) {
      columns.prefer(component(Quantity::vx, axis), fmt::format("u:{}", axis));
    }
    // PySPH's ax is the rate of change of x.
    const std::string name{'a', "uvw"[axis]};
    if (std::count(scalars.begin(), scalars.end(), name) > 0) {
      columns.prefer(component(Quantity::ax, axis), name);
    }
  }
  return columns;
}

const Dataset* DatasetGroup::find(std::string_view name) const {
  const auto found = std::find_if(datasets_.begin(), datasets_.end(),
                                  [&](const Dataset& d) { return lower_case(d.name()) == name; });
  return found == datasets_.end() ? nullptr : &*found;
}

bool DatasetGroup::take_scalar(const Dataset& dataset) {
  const std::vector<std::size_t>& shape = dataset.shape;
  if (shape.size() == 1 || (shape.size() == 2 && shape[1] == 1)) {
    particles_ = shape[0];
    return true;
  }
  if (shape.size() != 2 || (shape[1] <= 3 && shape[0] > 1)) return false;
  frames_ = shape[0];
  particles_ = shape[1];
  return true;
}

bool DatasetGroup::take_vectors(const Dataset& dataset) {
  const std::vector<std::size_t>& shape = dataset.shape;
  if (shape.size() != 2 && shape.size() != 3) return false;
  const std::size_t rows = shape[shape.size() - 2], across = shape.back();
  is_transposed_ = rows >= 2 && rows <= 3 && across > most_axes && !columns_.is_positional();
  if (across < 2) return false;
  particles_ = is_transposed_ ? across : rows;
  if (shape.size() == 3) frames_ = shape[0];
  return true;
}

bool DatasetGroup::take_positions(const Dataset& dataset) {
  const std::string name = dataset.name();
  const auto is_other_axis = [&](const Dataset& other) {
    const std::optional<Quantity> quantity = columns_.match(other.name());
    return quantity == Quantity::y || quantity == Quantity::z;
  };
  const bool is_x = columns_.match(name) == Quantity::x;
  if (is_x && std::any_of(datasets_.begin(), datasets_.end(), is_other_axis)) {
    return take_scalar(dataset);
  }
  if (has_component(columns_, name, Quantity::x)) return take_vectors(dataset);
  const bool has_axes = dataset.shape.size() > 1 &&
                        std::min(dataset.shape.back(), dataset.shape.end()[-2]) <= most_axes;
  if (!(is_x || lower_case(name) == "xyz") || !has_axes || !take_vectors(dataset)) return false;
  points_ = dataset.path;
  return true;
}

bool DatasetGroup::take_lone_table() {
  const auto is_array = [](const Dataset& d) { return d.shape.size() > 1; };
  if (std::count_if(datasets_.begin(), datasets_.end(), is_array) != 1) return false;
  const Dataset& table = *std::find_if(datasets_.begin(), datasets_.end(), is_array);
  if (has_component(Columns::all(), table.name(), std::nullopt) && !columns_.is_positional()) {
    return false;
  }
  if (!take_vectors(table)) return false;
  const std::size_t across = table.shape.end()[is_transposed_ ? -2 : -1];
  points_ = table.path;
  return columns_.is_positional() ? across == columns_.positional_labels().size() : across <= 3;
}

bool DatasetGroup::recognise(GroupSign sign) {
  frames_.reset();
  points_.reset();
  is_transposed_ = false;
  if (sign == GroupSign::lone_table) return take_lone_table();
  if (columns_.is_positional()) return false;
  return std::any_of(datasets_.begin(), datasets_.end(), [&](const Dataset& dataset) {
    if (sign == GroupSign::named_positions) return take_positions(dataset);
    if (columns_.needs_position()) return false;
    if (columns_.match(dataset.name())) return take_scalar(dataset);
    return has_component(columns_, dataset.name(), std::nullopt) && take_vectors(dataset);
  });
}

std::vector<double> DatasetGroup::times() const {
  for (const char* name : {"time", "times", "timevalue", "t"}) {
    const Dataset* times = find(name);
    const std::size_t count = frames_.value_or(1);
    if (times == nullptr || !times->refusal.empty() || values_in(times->shape) != count) continue;
    return times->read(0, times->shape.empty() ? 1 : times->shape[0]);
  }
  return {};
}

/// PySPH's pid is the process, and its gid is one number throughout unless it ran in parallel.
bool DatasetGroup::is_passed_over(const Dataset& dataset) const {
  const std::string name = dataset.name();
  if ((name != "pid" && name != "gid") || columns_.names(name)) return false;
  if (name == "pid") return find("gid") != nullptr;
  if (dataset.shape.size() != 1 || dataset.shape[0] < 2) return false;
  const std::vector<double> first = dataset.read(0, 2);
  return first[0] == first[1];
}

void DatasetGroup::fill(std::size_t frame, ParticleTable& table) const {
  if (particles_ == 0) {
    for (int axis = 0; axis < 3; ++axis) table.values.of(component(Quantity::x, axis)).emplace();
    return;
  }
  const Columns columns = with_own_names();
  Arrays arrays(columns);
  for (const Dataset& dataset : datasets_) {
    const std::string name = dataset.path == points_ ? points_name : dataset.name();
    if (!dataset.refusal.empty() && (arrays.wants(name, 1) || arrays.wants(name, 3))) {
      throw InputError(
          fmt::format("{}: {} {}", table.source, excerpt(dataset.path), dataset.refusal));
    }
    std::span<const std::size_t> shape = dataset.shape;
    const bool is_timed = frames_ && shape.size() > 1 && shape[0] == *frames_ &&
                          (shape.size() == 3 || shape[1] == particles_);
    if (is_timed) shape = shape.subspan(1);
    if (shape.empty() || shape.size() > 2) continue;
    // A constant, or an array that PySPH lists and does not store.
    if (values_in(shape).value_or(2) < std::min<std::size_t>(particles_, 2)) continue;
    const bool is_turned =
        shape.size() == 2 && shape[1] == particles_ && (is_transposed_ || shape[0] != particles_);
    const std::size_t rows = shape[is_turned ? 1 : 0];
    const std::size_t components = shape.size() == 1 ? 1 : shape[is_turned ? 0 : 1];
    const bool is_ordered = columns_.is_positional() && dataset.path == points_;
    if (!is_ordered && (!arrays.wants(name, components) || is_passed_over(dataset))) continue;
    const std::vector<double> values =
        is_timed ? dataset.read(frame, 1) : dataset.read(0, shape[0]);
    const auto value = [&](std::size_t row, std::size_t k) {
      return values[is_turned ? k * rows + row : row * components + k];
    };
    if (!is_ordered) arrays.add(name, components, rows, value);
    for (std::size_t k = 0; is_ordered && k < components; ++k) {
      arrays.add(columns_.positional_labels()[k], 1, rows,
                 [&](std::size_t row, std::size_t /*component*/) { return value(row, k); });
    }
  }
  arrays.fill(table);
}

}  // namespace sphbench
