#pragma once

#include <filesystem>
#include <initializer_list>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "kernels/vec3.hpp"

namespace sphbench {

/// Parses a user's JSON file; comments are allowed. Throws InputError with the line and the cause.
nlohmann::json read_json(const std::filesystem::path& path);
nlohmann::json parse_json(const std::string& text, const std::string& source);

/// One object of a user's JSON file. It checks types and ranges, names the key in each error, and
/// remembers which keys were read, so that none is dropped unseen.
class JsonObject {
 public:
  struct Range {
    double low, high;
  };

  JsonObject(const nlohmann::json& value, std::string file, std::string path = "");

  std::optional<double> number(const std::string& key, Range range);
  std::optional<int> integer(const std::string& key, Range range);
  std::optional<bool> flag(const std::string& key);
  std::optional<std::string> text(const std::string& key);
  /// Three numbers, or one for all three.
  std::optional<Vec3d> vector(const std::string& key);
  /// Empty if the key is absent.
  JsonObject object(const std::string& key);
  std::vector<JsonObject> objects(const std::string& key);

  bool has(const std::string& key) const { return json_->contains(key); }
  void ignore(std::initializer_list<const char*> keys);
  /// Ignores the keys whose values are objects.
  void ignore_objects();
  /// Throws for a key that was neither read nor ignored.
  void require_all_read() const;

  /// "FILE: PATH.KEY"
  std::string place(const std::string& key) const;
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

 private:
  const nlohmann::json* find(const std::string& key);

  const nlohmann::json* json_;
  std::string file_, path_;
  std::set<std::string> read_;
};

}  // namespace sphbench
