#include "solvers/state/archive.hpp"

#include <algorithm>

#include "kernels/base/errors.hpp"

namespace sphbench {

Archive Archive::part(std::string_view name) const {
  return {target_, source_, path_of(name) + '/'};
}

std::string Archive::path_of(std::string_view name) const {
  return prefix_ + std::string(name);
}

std::string Archive::component_name(std::string_view name, int axis) {
  return std::string(name) + '.' + "xyz"[axis];
}

void Archive::operator()(std::string_view name, std::size_t& count) const {
  auto value = static_cast<double>(count);
  (*this)(name, value);
  require(value >= 0 && value <= 0x1p53, name);
  count = static_cast<std::size_t>(value);
}

void Archive::operator()(std::string_view name, bool& flag) const {
  double value = flag ? 1 : 0;
  (*this)(name, value);
  flag = value != 0;
}

void Archive::operator()(std::string_view name, std::string& text) const {
  if (!is_loading()) return store(name, StoredArray::Type::text, text.data(), text.size());
  text = find(name, StoredArray::Type::text);
}

void Archive::indices(std::string_view name, Field<Index>& values, std::size_t limit) const {
  array(name, values);
  require(std::all_of(values.begin(), values.end(), [&](Index i) { return i < limit; }), name);
}

void Archive::require(bool fits, std::string_view name) const {
  if (!fits)
    throw InputError(source_->source + ": its entry " + path_of(name) + " does not fit this run");
}

void Archive::fixed(std::string_view name, void* value, std::size_t doubles) const {
  const std::size_t size = doubles * sizeof(double);
  if (!is_loading()) return store(name, StoredArray::Type::real, value, size);
  const std::string& bytes = find(name, StoredArray::Type::real);
  require(bytes.size() == size, name);
  std::memcpy(value, bytes.data(), size);
}

void Archive::store(std::string_view name, StoredArray::Type type, const void* data,
                    std::size_t bytes) const {
  const auto [entry, is_new] = target_->entries.try_emplace(path_of(name));
  if (!is_new) throw std::logic_error(path_of(name) + " is saved twice");
  entry->second.type = type;
  if (bytes > 0) entry->second.bytes.assign(static_cast<const char*>(data), bytes);
}

const std::string& Archive::find(std::string_view name, StoredArray::Type type) const {
  const auto entry = source_->entries.find(path_of(name));
  if (entry == source_->entries.end())
    throw InputError(source_->source + " has no entry " + path_of(name));
  require(entry->second.type == type, name);
  return entry->second.bytes;
}

}  // namespace sphbench
