#pragma once

#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"

namespace sphbench {

/// Numbers of one type, as this machine holds them, or text.
struct StoredArray {
  enum class Type : char { text = 't', index = 'i', single = 'f', real = 'd' };
  Type type = Type::text;
  std::string bytes;
  /// It has a value for each particle, and so each rank holds only a part of it.
  bool is_split = false;
};

/// A run's state, by name.
struct Snapshot {
  /// What messages call it.
  std::string source;
  std::map<std::string, StoredArray> entries;
};

/// Saves to a snapshot or loads from one. A part of the run lists its state once, in `keep`, and
/// that list serves both ways. Loading throws InputError for an entry that is missing or does not
/// fit.
class Archive {
 public:
  static Archive saving_to(Snapshot& snapshot) { return {&snapshot, &snapshot, ""}; }
  static Archive loading_from(const Snapshot& snapshot) { return {nullptr, &snapshot, ""}; }

  const std::string& source() const { return source_->source; }
  bool is_loading() const { return target_ == nullptr; }
  /// False only for an entry that a snapshot from an earlier build lacks.
  bool has(std::string_view name) const {
    return !is_loading() || source_->entries.contains(path_of(name));
  }
  /// For the entries whose names start with `name` and a slash.
  Archive part(std::string_view name) const;

  void operator()(std::string_view name, double& value) const { fixed(name, &value, 1); }
  void operator()(std::string_view name, Vec3d& value) const { fixed(name, &value, 3); }
  void operator()(std::string_view name, Mat3d& value) const { fixed(name, &value, 9); }
  void operator()(std::string_view name, std::size_t& count) const;
  void operator()(std::string_view name, bool& flag) const;
  void operator()(std::string_view name, std::string& text) const;

  /// Of float, double, Index, Vec3d or Mat3d. Loading sets its length.
  template <class Array>
  void array(std::string_view name, Array& values) const {
    using T = typename Array::value_type;
    if (!is_loading()) return store(name, type_of<T>(), values.data(), values.size() * sizeof(T));
    const std::string& bytes = find(name, type_of<T>());
    require(bytes.size() % sizeof(T) == 0, name);
    values.resize(bytes.size() / sizeof(T));
    if (!bytes.empty()) std::memcpy(static_cast<void*>(values.data()), bytes.data(), bytes.size());
  }
  /// The same, for an array that must have `count` values.
  template <class Array>
  void array(std::string_view name, Array& values, std::size_t count) const {
    array(name, values);
    require(values.size() == count, name);
  }
  template <class T>
  void vectors(std::string_view name, VectorField<T>& field, std::size_t count) const {
    for (int axis = 0; axis < 3; ++axis)
      array(component_name(name, axis), field.component(axis), count);
  }
  /// An array with a value for each of this rank's particles, and then any for ghosts. Loading
  /// drops those, and checks the length against `count` if that is given.
  template <class T>
  void of_particles(std::string_view name, Field<T>& values,
                    std::optional<std::size_t> count = {}) const {
    if (is_loading()) return count ? array(name, values, *count) : array(name, values);
    store(name, type_of<T>(), values.data(), count.value_or(values.size()) * sizeof(T));
    target_->entries[path_of(name)].is_split = true;
  }
  /// Each index must be under `limit`.
  void indices(std::string_view name, Field<Index>& values, std::size_t limit) const;

  /// Throws InputError, naming the entry, unless it `fits`.
  void require(bool fits, std::string_view name) const;

 private:
  Archive(Snapshot* target, const Snapshot* source, std::string prefix)
      : target_(target), source_(source), prefix_(std::move(prefix)) {}

  template <class T>
  static constexpr StoredArray::Type type_of() {
    if constexpr (std::is_same_v<T, Index>) return StoredArray::Type::index;
    if constexpr (std::is_same_v<T, float>) return StoredArray::Type::single;
    static_assert(std::is_same_v<T, Index> || std::is_same_v<T, float> ||
                  std::is_same_v<T, double> || std::is_same_v<T, Vec3d> ||
                  std::is_same_v<T, Mat3d>);
    return StoredArray::Type::real;
  }
  static std::string component_name(std::string_view name, int axis);
  std::string path_of(std::string_view name) const;
  void fixed(std::string_view name, void* value, std::size_t doubles) const;
  void store(std::string_view name, StoredArray::Type type, const void* data,
             std::size_t bytes) const;
  const std::string& find(std::string_view name, StoredArray::Type type) const;

  Snapshot* target_;
  const Snapshot* source_;
  std::string prefix_;
};

}  // namespace sphbench
