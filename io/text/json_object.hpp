#pragma once

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "kernels/base/named.hpp"
#include "kernels/base/number_range.hpp"
#include "kernels/base/vec3.hpp"

namespace sphbench {

/// Scene files hold settings, not particles: real ones have kilobytes.
inline constexpr std::size_t max_json_bytes = std::size_t{16} << 20;

/// Parses a user's JSON file; comments are allowed. Throws InputError with the line and the cause.
nlohmann::json read_json(const std::filesystem::path& path);
nlohmann::json parse_json(const std::string& text, const std::string& source);

/// One object of a user's JSON file. It checks types and ranges, names the key in each error, and
/// remembers which keys were read, so that none is dropped unseen.
class JsonObject {
 public:
  using Range = NumberRange;

  JsonObject(const nlohmann::json& value, std::string file, std::string path = "");

  std::optional<double> number(const std::string& key, Range range);
  std::optional<int> integer(const std::string& key, Range range);
  std::optional<bool> flag(const std::string& key);
  std::optional<std::string> text(const std::string& key);
  /// Three numbers, or one for all three.
  std::optional<Vec3d> vector(const std::string& key);
  /// Empty if the key is absent.
  JsonObject object(const std::string& key);
  std::vector<JsonObject> objects(const std::string& key, std::size_t most = SIZE_MAX);
  /// The members of an object, in alphabetical order.
  std::vector<std::pair<std::string, JsonObject>> named_objects(const std::string& key,
                                                                std::size_t most);
  std::vector<std::string> texts(const std::string& key);
  std::vector<Vec3d> vectors(const std::string& key);
  double required_number(const std::string& key, Range range);
  Vec3d required_vector(const std::string& key);
  /// From here on, and further in, a vector may leave out its z.
  void allow_planar_vectors() { planar_ = true; }

  /// The value of the table's row that the key names.
  template <class Table>
  auto choice(const std::string& key, const Table& table)
      -> std::optional<decltype(table[0].value)> {
    const std::optional<std::string> word = text(key);
    if (!word) return std::nullopt;
    return table[index_among(key, *word, names_of(table))].value;
  }
  /// Where `word`, the key's value, stands among `names`.
  std::size_t index_among(const std::string& key, const std::string& word,
                          const std::vector<std::string>& names) const;
  /// The only one of these keys that is present.
  std::string one_of(const std::vector<std::string>& keys);
  /// Returns read(), and puts the key's place before any InputError from it.
  template <class Read>
  auto naming_errors(const std::string& key, const Read& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw InputError(place(key) + ": " + error.what());
    }
  }

  /// False for null too.
  bool has(const std::string& key) const;
  void ignore(std::initializer_list<const char*> keys);
  /// Refuses each key that was neither read nor ignored, and names the nearest that was.
  void require_all_read() const;
  /// The keys that were neither read nor ignored, and that hold something.
  std::vector<std::string> unread_keys() const;
  /// "; the nearest is KEY", among those that were asked for.
  std::string hint_for(const std::string& key) const;

  /// Calls read(), during which refuse() and attempt() only take note, here and further in. Then
  /// throws one InputError with all that is wrong, so that a file need not be mended key by key.
  void gather_errors(const std::function<void()>& read);
  /// fail(), unless errors are being gathered.
  void refuse(const std::string& key, const std::string& cause) const;
  /// Reads a part that the rest does not depend on.
  void attempt(const std::function<void()>& read) const;

  /// "FILE: PATH.KEY"
  std::string place(const std::string& key) const;
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

  [[noreturn]] void fail_missing(const std::string& key, const std::string& hint = "") const;

 private:
  JsonObject inner(const nlohmann::json& value, const std::string& path) const;
  void refuse_misspelling_of(const std::string& key) const;
  const nlohmann::json* find(const std::string& key);

  const nlohmann::json* json_;
  std::string file_, path_;
  std::set<std::string> read_;
  /// By has(), for suggestions.
  mutable std::set<std::string> asked_;
  bool planar_ = false;
  /// Null unless errors are being gathered.
  std::shared_ptr<std::vector<std::string>> errors_;
};

}  // namespace sphbench
