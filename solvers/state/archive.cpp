#include "solvers/state/archive.hpp"

#include <algorithm>

#include "kernels/base/errors.hpp"

namespace sphbench {

void Archive::operator()(const std::string& name, std::size_t& count) const {
  auto value = static_cast<double>(count);
  (*this)(name, value);
  require(value >= 0 && value <= 0x1p53, name);
  count = static_cast<std::size_t>(value);
}

void Archive::operator()(const std::string& name, bool& flag) const {
  double value = flag ? 1 : 0;
  (*this)(name, value);
  flag = value != 0;
}

void Archive::operator()(const std::string& name, std::string& text) const {
  if (!is_loading()) return store(name, StoredArray::Type::text, text.data(), text.size());
  text = find(name, StoredArray::Type::text);
}

void Archive::indices(const std::string& name, Field<Index>& values, std::size_t limit) const {
  array(name, values);
  require(std::all_of(values.begin(), values.end(), [&](Index i) { return i < limit; }), name);
}

void Archive::require(bool fits, const std::string& name) const {
  if (!fits)
    throw InputError(source_->source + ": its entry " + prefix_ + name + " does not fit this run");
}

void Archive::fixed(const std::string& name, void* value, std::size_t doubles) const {
  const std::size_t size = doubles * sizeof(double);
  if (!is_loading()) return store(name, StoredArray::Type::real, value, size);
  const std::string& bytes = find(name, StoredArray::Type::real);
  require(bytes.size() == size, name);
  std::memcpy(value, bytes.data(), size);
}

void Archive::store(const std::string& name, StoredArray::Type type, const void* data,
                    std::size_t bytes) const {
  const auto [entry, is_new] = target_->entries.try_emplace(prefix_ + name);
  if (!is_new) throw std::logic_error(prefix_ + name + " is saved twice");
  entry->second.type = type;
  if (bytes > 0) entry->second.bytes.assign(static_cast<const char*>(data), bytes);
}

const std::string& Archive::find(const std::string& name, StoredArray::Type type) const {
  const auto entry = source_->entries.find(prefix_ + name);
  if (entry == source_->entries.end())
    throw InputError(source_->source + " has no entry " + prefix_ + name);
  require(entry->second.type == type, name);
  return entry->second.bytes;
}

}  // namespace sphbench
