// Changed bytes mostly give broken JSON, which never reaches our readers. This changes values.

#include <array>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <random>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace {

using nlohmann::json;

// Printing recurses, so deeper documents are left to the byte mutations.
constexpr int max_depth = 100;

const json awkward = json::parse(R"([null, true, false, 0, -1, 1, 2, 3, 0.5, 1e-320, 1e-30, 1e-6,
  1e6, 1e30, 1e308, -1e308, 2147483648, 18446744073709551615, "", "x", "\u0000'\"<", [], {}, [0],
  [0, 0], [0, 0, 0], [1e308, -1e308, 1e308], [[]], [{}], [null]])");

void collect(json& value, std::vector<json*>& values) {
  values.push_back(&value);
  if (!value.is_structured()) return;
  for (json& child : value) collect(child, values);
}

void change_a_value(json& document, std::minstd_rand& random) {
  std::vector<json*> values;
  collect(document, values);
  json& target = *values[random() % values.size()];
  const json other = *values[random() % values.size()];
  const auto kind = random() % 4;
  if (kind == 0 && target.is_structured() && !target.empty()) {
    target.erase(std::next(target.begin(), static_cast<long>(random() % target.size())));
  } else if (kind == 1 && target.is_array() && !target.empty()) {
    target.push_back(json(target.back()));
  } else if (kind == 1 && target.is_object() && other.is_object()) {
    target.update(other);
  } else if (kind == 1 && target.is_number()) {
    target = target.get<double>() * std::array{-1.0, 0.01, 0.5, 2.0, 100.0}[random() % 5];
  } else {
    target = kind == 2 ? other : awkward[random() % awkward.size()];
  }
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t max_size, unsigned seed) {
  std::minstd_rand random(seed);
  if (size == 0 || data[0] != '{' || random() % 4 == 0)
    return LLVMFuzzerMutate(data, size, max_size);
  const auto is_shallow = [](int depth, json::parse_event_t, json&) { return depth < max_depth; };
  json document = json::parse(data, data + size, is_shallow, false, true);
  if (document.is_discarded()) return LLVMFuzzerMutate(data, size, max_size);
  change_a_value(document, random);
  const std::string text = document.dump() + '\n';
  if (text.size() > max_size) return LLVMFuzzerMutate(data, size, max_size);
  std::copy(text.begin(), text.end(), data);
  return text.size();
}
