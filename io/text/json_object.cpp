#include "io/text/json_object.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

// Real files nest five deep.
constexpr int max_json_depth = 64;
// Far beyond any scene, and products of such numbers stay finite in float.
constexpr double max_component = 1e9;
// A screenful.
constexpr std::size_t max_listed_errors = 30;

std::string shown(const json& value) {
  return excerpt(value.dump());
}

/// Levenshtein's, whatever the case.
std::size_t edit_distance(const std::string& one, const std::string& other) {
  const std::string a = lower_case(one.substr(0, 100));
  const std::string b = lower_case(other.substr(0, 100));
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 0; k < b.size(); ++k) {
      diagonal = std::exchange(
          row[k + 1], std::min({row[k] + 1, row[k + 1] + 1, diagonal + (letter == b[k] ? 0 : 1)}));
    }
  }
  return row.back();
}

template <class Names>
std::string nearest(const std::string& word, const Names& names) {
  const auto closer = [&](const std::string& a, const std::string& b) {
    return edit_distance(word, a) < edit_distance(word, b);
  };
  return names.empty() ? "" : *std::min_element(names.begin(), names.end(), closer);
}

std::optional<Vec3d> as_vector(const json& value, bool planar) {
  Vec3d result;
  const bool is_list = value.is_array() && (value.size() == 3 || (planar && value.size() == 2));
  for (int axis = 0; axis < (is_list ? static_cast<int>(value.size()) : 3); ++axis) {
    const json& part = is_list ? value[static_cast<std::size_t>(axis)] : value;
    if (!part.is_number() || std::abs(part.get<double>()) > max_component) return std::nullopt;
    result[axis] = part.get<double>();
  }
  return result;
}

}  // namespace

json read_json(const std::filesystem::path& path) {
  return parse_json(read_text(path, max_json_bytes), path.string());
}

json parse_json(const std::string& text, const std::string& source) {
  const auto limit_depth = [&](int depth, json::parse_event_t /*event*/, json& /*parsed*/) {
    if (depth <= max_json_depth) return true;
    throw InputError(fmt::format("{}: nested more than {} deep", source, max_json_depth));
  };
  try {
    return json::parse(text, limit_depth, true, true);
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{}: {}", source, message.substr(message.find(' ') + 1, 300)));
  }
}

JsonObject::JsonObject(const json& value, std::string file, std::string path)
    : json_(&value), file_(std::move(file)), path_(std::move(path)) {
  if (!value.is_object()) {
    throw InputError(fmt::format("{}: {} must be a JSON object", file_,
                                 path_.empty() ? "the file" : path_.substr(0, path_.size() - 1)));
  }
}

const json* JsonObject::find(const std::string& key) {
  read_.insert(key);
  const auto found = json_->find(key);
  return found == json_->end() || found->is_null() ? nullptr : &*found;
}

std::optional<double> JsonObject::number(const std::string& key, Range range) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->is_number() || *value < range.low || *value > range.high) {
    fail(key, fmt::format("must be a number from {:g} to {:g}, not {}", range.low, range.high,
                          shown(*value)));
  }
  return value->get<double>();
}

std::optional<int> JsonObject::integer(const std::string& key, Range range) {
  const std::optional<double> value = number(key, range);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value)) {
    fail(key, fmt::format("must be a whole number, not {}", *value));
  }
  return static_cast<int>(*value);
}

std::optional<bool> JsonObject::flag(const std::string& key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (value->is_number_unsigned() && value->get<std::uint64_t>() <= 1) return *value == 1;
  if (!value->is_boolean()) fail(key, "must be true or false, not " + shown(*value));
  return value->get<bool>();
}

std::optional<std::string> JsonObject::text(const std::string& key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->is_string()) fail(key, "must be a string, not " + shown(*value));
  return value->get<std::string>();
}

std::optional<Vec3d> JsonObject::vector(const std::string& key) {
  const json* value = find(key);
  if (value == nullptr) return std::nullopt;
  const std::optional<Vec3d> result = as_vector(*value, planar_);
  if (!result) {
    fail(key, fmt::format("must be three numbers within {:g} of zero, not {}", max_component,
                          shown(*value)));
  }
  return result;
}

JsonObject JsonObject::object(const std::string& key) {
  static const json empty = json::object();
  const json* value = find(key);
  return inner(value == nullptr ? empty : *value, key);
}

JsonObject JsonObject::inner(const json& value, const std::string& path) const {
  JsonObject object(value, file_, path_ + path + '.');
  object.planar_ = planar_;
  object.errors_ = errors_;
  return object;
}

std::vector<JsonObject> JsonObject::objects(const std::string& key, std::size_t most) {
  std::vector<JsonObject> result;
  const json* value = find(key);
  if (value == nullptr) return result;
  if (!value->is_array()) fail(key, "must be a list");
  if (value->size() > most) fail(key, fmt::format("may hold at most {} entries", most));
  for (const json& item : *value) {
    result.push_back(inner(item, fmt::format("{}[{}]", key, result.size())));
  }
  return result;
}

std::vector<std::pair<std::string, JsonObject>> JsonObject::named_objects(const std::string& key,
                                                                          std::size_t most) {
  JsonObject holder = object(key);
  if (holder.json_->size() > most) fail(key, fmt::format("may hold at most {} entries", most));
  std::vector<std::pair<std::string, JsonObject>> result;
  result.reserve(holder.json_->size());
  for (const auto& item : holder.json_->items())
    result.emplace_back(item.key(), holder.object(item.key()));
  return result;
}

std::vector<std::string> JsonObject::texts(const std::string& key) {
  const json* value = find(key);
  if (value == nullptr) return {};
  if (!value->is_array() || !std::all_of(value->begin(), value->end(),
                                         [](const json& item) { return item.is_string(); })) {
    fail(key, "must be a list of strings, not " + shown(*value));
  }
  return *value;
}

std::vector<Vec3d> JsonObject::vectors(const std::string& key) {
  std::vector<Vec3d> result;
  const json* value = find(key);
  if (value == nullptr) return result;
  for (const json& item : *value) {
    const std::optional<Vec3d> vector = item.is_array() ? as_vector(item, false) : std::nullopt;
    if (!vector) fail(key, "must be a list of points, but holds " + shown(item));
    result.push_back(*vector);
  }
  return result;
}

double JsonObject::required_number(const std::string& key, Range range) {
  if (!has(key)) fail_missing(key);
  return *number(key, range);
}

Vec3d JsonObject::required_vector(const std::string& key) {
  if (!has(key)) fail_missing(key);
  return *vector(key);
}

std::string JsonObject::one_of(const std::vector<std::string>& keys) {
  std::vector<std::string> present;
  std::copy_if(keys.begin(), keys.end(), std::back_inserter(present),
               [&](const std::string& key) { return has(key); });
  if (present.size() > 1) fail(present[1], "and " + present[0] + " exclude each other");
  if (!present.empty()) return present[0];
  for (const std::string& key : keys) refuse_misspelling_of(key);
  fail(comma_separated(keys), "are all missing; give one");
}

std::size_t JsonObject::index_among(const std::string& key, const std::string& word,
                                    const std::vector<std::string>& names) const {
  const auto found = std::find(names.begin(), names.end(), word);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  fail(key, names.empty()
                ? fmt::format("names {}, but there is none to choose from", excerpt(word))
                : fmt::format("must be one of {}, not {}", comma_separated(names), excerpt(word)));
}

bool JsonObject::has(const std::string& key) const {
  asked_.insert(key);
  const auto found = json_->find(key);
  return found != json_->end() && !found->is_null();
}

void JsonObject::refuse_misspelling_of(const std::string& key) const {
  for (const auto& item : json_->items()) {
    if (!read_.contains(item.key()) && item.key() != key &&
        3 * edit_distance(item.key(), key) <= key.size() + 2) {
      fail(item.key(), "is not a key that sphbench supports; the nearest is " + key);
    }
  }
}

void JsonObject::fail_missing(const std::string& key, const std::string& hint) const {
  refuse_misspelling_of(key);
  fail(key, "is missing" + hint);
}

void JsonObject::ignore(std::initializer_list<const char*> keys) {
  read_.insert(keys.begin(), keys.end());
}

void JsonObject::require_all_read() const {
  std::size_t refused = 0;
  for (const auto& item : json_->items()) {
    if (read_.contains(item.key()) || refused++ > max_listed_errors) continue;
    refuse(item.key(), "is not a key that sphbench supports" + hint_for(item.key()));
  }
}

std::vector<std::string> JsonObject::unread_keys() const {
  std::vector<std::string> keys;
  for (const auto& item : json_->items()) {
    const bool holds_nothing =
        item.value().is_string() ? item.value().get<std::string>().empty() : item.value().empty();
    if (!read_.contains(item.key()) && !holds_nothing) keys.push_back(item.key());
  }
  return keys;
}

std::string JsonObject::hint_for(const std::string& key) const {
  std::set<std::string> known = asked_;
  known.insert(read_.begin(), read_.end());
  known.erase(key);
  return known.empty() ? "" : "; the nearest is " + nearest(key, known);
}

void JsonObject::gather_errors(const std::function<void()>& read) {
  errors_ = std::make_shared<std::vector<std::string>>();
  attempt(read);
  const std::vector<std::string> errors = *std::exchange(errors_, nullptr);
  if (errors.empty()) return;
  if (errors.size() == 1) throw InputError(errors[0]);
  const std::string prefix = file_ + ": ";
  std::string message = prefix + "several keys are at fault:";
  for (std::size_t k = 0; k < std::min(errors.size(), max_listed_errors); ++k)
    message += fmt::format(" ({}) {}.", k + 1,
                           errors[k].substr(errors[k].starts_with(prefix) ? prefix.size() : 0));
  throw InputError(message + (errors.size() > max_listed_errors ? " There are more." : ""));
}

void JsonObject::refuse(const std::string& key, const std::string& cause) const {
  attempt([&] { fail(key, cause); });
}

void JsonObject::attempt(const std::function<void()>& read) const {
  try {
    read();
  } catch (const InputError& error) {
    if (!errors_) throw;
    errors_->emplace_back(error.what());
  }
}

std::string JsonObject::place(const std::string& key) const {
  return file_ + ": " + path_ + key;
}

void JsonObject::fail(const std::string& key, const std::string& cause) const {
  throw InputError(place(key) + ' ' + cause);
}

}  // namespace sphbench
