#pragma once

// A stored struct lists its keys once, in a function `keys(io, value)`, which both writes and reads
// it. io(key, member) stores a member; io.derived(key, value) is only written.

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "io/text/text_file.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {

class JsonWriter {
 public:
  using Json = nlohmann::ordered_json;

  /// keys() takes its struct without const for the reader's sake; the writer changes nothing.
  template <class T>
  static Json write(const T& value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
      return value;
    } else {
      JsonWriter writer;
      keys(writer, const_cast<T&>(value));
      return std::move(writer.json_);
    }
  }
  template <class T>
  static Json write(const std::vector<T>& items) {
    Json json = Json::array();
    for (const T& item : items) json.push_back(write(item));
    return json;
  }
  template <class T>
  static Json write(const std::map<std::string, T>& items) {
    Json json = Json::object();
    for (const auto& [key, item] : items) json[key] = write(item);
    return json;
  }
  template <class T>
  static Json write(const std::optional<T>& value) {
    return value ? write(*value) : Json();
  }
  template <class... T>
  static Json write(const std::tuple<T&...>& parts) {
    return std::apply([](const auto&... part) { return Json::array({write(part)...}); }, parts);
  }

  template <class T>
  void operator()(const char* key, const T& value) {
    json_[key] = write(value);
  }
  template <class T>
  void derived(const char* key, const T& value) {
    json_[key] = value;
  }
  template <class Enum, class Names>
  void named(const char* key, Enum value, const Names& names) {
    json_[key] = name_of(names, value);
  }
  /// Each item as the list of the members that `tie` gives.
  template <class T, class Tie>
  void rows(const char* key, std::vector<T>& items, const Tie& tie) {
    Json& json = json_[key] = Json::array();
    for (T& item : items) json.push_back(write(tie(item)));
  }
  void require(bool /*holds*/, const char* /*cause*/) const {}

 private:
  Json json_ = Json::object();
};

/// File names need not be UTF-8, and one in a message must not cost the whole record.
inline std::string on_one_line(const JsonWriter::Json& json) {
  return json.dump(-1, ' ', false, JsonWriter::Json::error_handler_t::replace);
}

/// A key that is absent keeps its default and an unknown one is passed over, so that releases can
/// add keys. Throws InputError with the place of a value of the wrong kind.
class JsonReader {
 public:
  JsonReader(const nlohmann::json& json, std::string place)
      : json_(json), place_(std::move(place)) {}

  template <class T>
  void read(T& value) {
    if constexpr (std::is_same_v<T, std::string>) {
      expect(json_.is_string(), "a string");
      value = json_.get<T>();
    } else if constexpr (std::is_same_v<T, bool>) {
      expect(json_.is_boolean(), "true or false");
      value = json_.get<T>();
    } else if constexpr (std::is_floating_point_v<T>) {
      expect(json_.is_number() || json_.is_null(), "a number");
      value = json_.is_null() ? NAN : json_.get<T>();
    } else if constexpr (std::is_integral_v<T>) {
      const double number = json_.is_number() ? json_.get<double>() : NAN;
      expect(number == std::floor(number) &&
                 number >= static_cast<double>(std::numeric_limits<T>::lowest()) &&
                 number < static_cast<double>(std::numeric_limits<T>::max()),
             "a whole number in range");
      value = json_.get<T>();
    } else {
      expect(json_.is_object(), "an object");
      keys(*this, value);
    }
  }
  template <class T>
  void read(std::vector<T>& items) {
    read_list(items, [](T& item) -> T& { return item; });
  }
  template <class T>
  void read(std::map<std::string, T>& items) {
    expect(json_.is_object(), "an object");
    for (const auto& item : json_.items()) member(item.key()).read(items[item.key()]);
  }
  template <class T>
  void read(std::optional<T>& value) {
    if (!json_.is_null()) read(value.emplace());
  }
  template <class... T>
  void read(std::tuple<T&...>& parts) {
    expect(json_.is_array() && json_.size() == sizeof...(T), "a list of the right length");
    std::size_t index = 0;
    std::apply([&](auto&... part) { (element(index++).read(part), ...); }, parts);
  }

  template <class T>
  void operator()(const char* key, T&& value) {
    if (json_.contains(key)) member(key).read(value);
  }
  template <class T>
  void derived(const char* /*key*/, const T& /*value*/) {}
  template <class Enum, class Names>
  void named(const char* key, Enum& value, const Names& names) {
    std::string name = name_of(names, value);
    (*this)(key, name);
    value = find_named(names, name, fmt::format("{} in {}", key, place_)).value;
  }
  template <class T, class Tie>
  void rows(const char* key, std::vector<T>& items, const Tie& tie) {
    if (json_.contains(key)) member(key).read_list(items, tie);
  }
  void require(bool holds, const char* cause) const {
    if (!holds) throw InputError(fmt::format("{} {}", place_, cause));
  }

 private:
  template <class T, class Select>
  void read_list(std::vector<T>& items, const Select& select) {
    expect(json_.is_array(), "a list");
    items.resize(json_.size());
    for (std::size_t k = 0; k < items.size(); ++k) {
      auto&& target = select(items[k]);
      element(k).read(target);
    }
  }
  JsonReader member(const std::string& key) const {
    return {json_.at(key), place_ + (place_.ends_with(':') ? ' ' : '.') + key};
  }
  JsonReader element(std::size_t index) const {
    return {json_[index], place_ + '[' + std::to_string(index) + ']'};
  }
  void expect(bool holds, const char* kind) const {
    if (holds) return;
    throw InputError(fmt::format("{} must be {}, not {}", place_, kind, excerpt(json_.dump())));
  }

  const nlohmann::json& json_;
  std::string place_;
};

/// Throws InputError unless the object's "format" is from 1 to `newest`.
inline void require_format(const nlohmann::json& json, int newest, const std::string& source,
                           const std::string& kind) {
  if (!json.is_object() || !json.contains("format") || !json["format"].is_number() ||
      json["format"] < 1) {
    throw InputError(fmt::format("{} is not {}: it has no format number", source, kind));
  }
  if (json["format"] > newest) {
    throw InputError(fmt::format("{} is {} of format {}; this sphbench reads up to format {}",
                                 source, kind, json["format"].dump(), newest));
  }
}

}  // namespace sphbench
