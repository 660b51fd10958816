#include <algorithm>
#include <cmath>

#include "io/particles/formats.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// No quantity is a later component of a longer array, and a header may claim billions.
constexpr std::size_t max_components = 16;

// Its lowest bit marks a duplicate point.
constexpr std::string_view ghost_name = "vtkGhostType";

std::string label_for(const std::string& name, std::size_t component, std::size_t components) {
  return components == 1 ? name : name + ':' + std::to_string(component);
}

}  // namespace

bool Arrays::wants(const std::string& name, std::size_t components) const {
  if (name == ghost_name) return components == 1;
  for (std::size_t k = 0; k < std::min(components, max_components); ++k) {
    if (columns_.match(label_for(name, k, components))) return true;
  }
  return false;
}

void Arrays::start_piece() {
  names_in_piece_.clear();
  for (const Field<double>& column : values_)
    rows_before_piece_ = std::max(rows_before_piece_, column.size());
}

void Arrays::add(const std::string& name, std::size_t components, std::size_t rows,
                 const std::function<double(std::size_t, std::size_t)>& value) {
  if (!wants(name, components)) return;
  if (!names_in_piece_.insert(name).second) {
    // A mesh's own points come first.
    if (name != points_name) repeated_name_ = name;
    return;
  }
  if (name == ghost_name) {
    is_copy_.resize(rows_before_piece_);
    for (std::size_t row = 0; row < rows; ++row)
      is_copy_.push_back(std::fmod(value(row, 0), 2) == 1);
    return;
  }
  for (std::size_t k = 0; k < std::min(components, max_components); ++k) {
    const std::string label = label_for(name, k, components);
    if (!columns_.match(label)) continue;
    const auto column = static_cast<std::size_t>(std::find(labels_.begin(), labels_.end(), label) -
                                                 labels_.begin());
    if (column == labels_.size()) {
      labels_.push_back(label);
      values_.emplace_back().reserve(rows);
    }
    for (std::size_t row = 0; row < rows; ++row) values_[column].push_back(value(row, k));
  }
}

void Arrays::add(const std::string& name, std::size_t components,
                 const std::vector<double>& interleaved) {
  if (components == 0) return;
  add(name, components, interleaved.size() / components,
      [&](std::size_t row, std::size_t k) { return interleaved[row * components + k]; });
}

void Arrays::fill(ParticleTable& table) const {
  if (repeated_name_)
    throw InputError(table.source + ": two arrays are named " + excerpt(*repeated_name_));
  const Assignment assignment = columns_.assign(labels_, table.source);
  for (std::size_t q = 0; q < quantity_count; ++q) {
    if (!assignment[q]) continue;
    const Field<double>& all = values_[*assignment[q]];
    Field<double>& kept = table.values[q].emplace();
    kept.reserve(all.size());
    for (std::size_t row = 0; row < all.size(); ++row) {
      if (row >= is_copy_.size() || !is_copy_[row]) kept.push_back(all[row]);
    }
  }
}

}  // namespace sphbench
