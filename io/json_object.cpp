#include "io/json_object.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>

#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

// Scene files hold settings, not particles: real ones have kilobytes, and nest four deep.
constexpr std::size_t max_json_bytes = std::size_t{16} << 20;
constexpr int max_json_depth = 64;
// Far beyond any scene, and products of such numbers stay finite in float.
constexpr double max_component = 1e9;

std::string shown(const json& value) {
  return excerpt(value.dump());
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
  Vec3d result;
  for (int axis = 0; axis < 3; ++axis) {
    const json& part =
        value->is_array() && value->size() == 3 ? (*value)[static_cast<std::size_t>(axis)] : *value;
    if (!part.is_number() || std::abs(part.get<double>()) > max_component) {
      fail(key, fmt::format("must be three numbers within {:g} of zero, not {}", max_component,
                            shown(*value)));
    }
    result[axis] = part.get<double>();
  }
  return result;
}

JsonObject JsonObject::object(const std::string& key) {
  static const json empty = json::object();
  const json* value = find(key);
  return {value == nullptr ? empty : *value, file_, path_ + key + '.'};
}

std::vector<JsonObject> JsonObject::objects(const std::string& key) {
  std::vector<JsonObject> result;
  const json* value = find(key);
  if (value == nullptr) return result;
  if (!value->is_array()) fail(key, "must be a list");
  for (const json& item : *value) {
    result.emplace_back(item, file_, fmt::format("{}{}[{}].", path_, key, result.size()));
  }
  return result;
}

void JsonObject::ignore(std::initializer_list<const char*> keys) {
  read_.insert(keys.begin(), keys.end());
}

void JsonObject::ignore_objects() {
  for (const auto& item : json_->items()) {
    if (item.value().is_object()) read_.insert(item.key());
  }
}

void JsonObject::require_all_read() const {
  for (const auto& item : json_->items()) {
    const bool holds_nothing =
        item.value().is_string() ? item.value().get<std::string>().empty() : item.value().empty();
    if (!read_.contains(item.key()) && !holds_nothing) {
      fail(item.key(), "is not a key that sphbench supports");
    }
  }
}

std::string JsonObject::place(const std::string& key) const {
  return file_ + ": " + path_ + key;
}

void JsonObject::fail(const std::string& key, const std::string& cause) const {
  throw InputError(place(key) + ' ' + cause);
}

}  // namespace sphbench
