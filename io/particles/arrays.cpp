#include <algorithm>

#include "io/particles/formats.hpp"

namespace sphbench {
namespace {

// No quantity is a later component of a longer array, and a header may claim billions.
constexpr std::size_t max_components = 16;

std::string label_for(const std::string& name, std::size_t component, std::size_t components) {
  return components == 1 ? name : name + ':' + std::to_string(component);
}

}  // namespace

bool Arrays::wants(const std::string& name, std::size_t components) const {
  for (std::size_t k = 0; k < std::min(components, max_components); ++k) {
    if (columns_.match(label_for(name, k, components))) return true;
  }
  return false;
}

void Arrays::add(const std::string& name, std::size_t components, std::size_t rows,
                 const std::function<double(std::size_t, std::size_t)>& value) {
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
  const Assignment assignment = columns_.assign(labels_, table.source);
  for (std::size_t q = 0; q < quantity_count; ++q) {
    if (assignment[q]) table.values[q] = values_[*assignment[q]];
  }
}

}  // namespace sphbench
