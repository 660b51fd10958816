// Each key's numbers in a JSON file are one array, with an axis for each list around them. So a
// list of objects reads as an object of lists does.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "io/particles/datasets/datasets.hpp"
#include "io/text/number.hpp"

namespace sphbench {
namespace {

constexpr std::size_t max_nesting = 16, max_json_path_bytes = 1024;
// Far fewer than max_datasets: frames and particles repeat their keys.
constexpr std::size_t max_json_keys = 100'000;

struct JsonArray {
  std::vector<std::size_t> shape, last_index;
  std::vector<double> values;
  bool is_even = true;
};

/// Takes the parser's events, so that no tree of the whole file is built.
class JsonFlattener : public nlohmann::json::json_sax_t {
 public:
  explicit JsonFlattener(const std::string& source) : source_(source) {}

  bool null() override { return add(NAN); }
  bool boolean(bool value) override { return add(value ? 1 : 0); }
  bool number_integer(number_integer_t value) override { return add(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(static_cast<double>(value)); }
  bool number_float(double value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& text) override { return add(parse_number(text).value_or(NAN)); }
  bool binary(binary_t& /*bytes*/) override { return add(NAN); }

  bool start_object(std::size_t /*size*/) override { return enter(false); }
  bool start_array(std::size_t /*size*/) override { return enter(true); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }
  bool key(string_t& name) override {
    path_.resize(levels_.back().path_length);
    path_ += path_.empty() ? name : '/' + name;
    if (path_.size() > max_json_path_bytes) fail("a key is too long");
    return true;
  }
  bool parse_error(std::size_t /*byte*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view message = error.what();
    fail(std::string(message.substr(message.find(' ') + 1, 300)));
  }

  std::map<std::string, JsonArray> arrays;

 private:
  struct Level {
    bool is_list;
    std::size_t path_length;
  };

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(source_ + ": " + cause);
  }

  bool enter(bool is_list) {
    if (levels_.size() == max_nesting) fail(fmt::format("nested more than {} deep", max_nesting));
    levels_.push_back({is_list, path_.size()});
    if (is_list) index_.push_back(0);
    return true;
  }
  bool leave() {
    if (levels_.back().is_list) index_.pop_back();
    path_.resize(levels_.back().path_length);
    levels_.pop_back();
    return advance();
  }
  bool advance() {
    if (!levels_.empty() && levels_.back().is_list) ++index_.back();
    return true;
  }

  bool add(double value) {
    JsonArray& array = arrays[path_];
    if (arrays.size() > max_json_keys) fail(fmt::format("it has over {} keys", max_json_keys));
    if (++count_ > max_particle_file_bytes / sizeof(double)) fail("it is past the size limit");
    if (array.values.empty()) {
      array.shape.resize(index_.size());
    } else if (index_.size() != array.shape.size() || !(array.last_index < index_)) {
      array.is_even = false;
      return advance();
    }
    for (std::size_t axis = 0; axis < index_.size(); ++axis) {
      array.shape[axis] = std::max(array.shape[axis], index_[axis] + 1);
    }
    array.last_index = index_;
    array.values.push_back(value);
    return advance();
  }

  const std::string& source_;
  std::string path_;
  std::vector<Level> levels_;
  std::vector<std::size_t> index_;
  std::size_t count_ = 0;
};

}  // namespace

bool is_json_particles(std::string_view text) {
  while (text.starts_with("//")) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  const std::size_t first = text.find_first_not_of(" \t\n");
  const std::size_t second = text.find_first_not_of(" \t\n", first + 1);
  if (first == std::string_view::npos || second == std::string_view::npos) return false;
  const std::string_view seconds = text[first] == '[' ? "[{]" : (text[first] == '{' ? "\"}" : "");
  return seconds.find(text[second]) != std::string_view::npos;
}

std::vector<Dataset> json_datasets(std::string_view text, const std::string& source) {
  JsonFlattener flattener(source);
  nlohmann::json::sax_parse(text.begin(), text.end(), &flattener,
                            nlohmann::json::input_format_t::json, true, true);
  std::vector<Dataset> datasets;
  for (auto& [path, array] : flattener.arrays) {
    if (!array.is_even || values_in(array.shape) != array.values.size()) {
      datasets.push_back({path, {}, {}, "is uneven: its lists differ in length, or some lack it"});
      continue;
    }
    const std::size_t each = array.shape.empty() ? 1 : array.values.size() / array.shape[0];
    const auto values = std::make_shared<const std::vector<double>>(std::move(array.values));
    datasets.push_back({path, array.shape, [values, each](std::size_t first, std::size_t count) {
                          const double* start = values->data() + first * each;
                          return std::vector<double>(start, start + count * each);
                        }});
  }
  return datasets;
}

}  // namespace sphbench
