#include "io/particles/cursor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {

std::optional<NumberType> NumberType::named(std::string_view name) {
  // Legacy VTK writes vtkIdType in 32 bits, and long in the writer's own size, now 64 bits.
  static constexpr std::array<std::pair<std::string_view, NumberType>, 10> types{{
      {" char signed_char int8 vtktypeint8 ", {Kind::integer, 1}},
      {" uchar unsigned_char uint8 vtktypeuint8 ", {Kind::natural, 1}},
      {" short int16 vtktypeint16 ", {Kind::integer, 2}},
      {" ushort unsigned_short uint16 vtktypeuint16 ", {Kind::natural, 2}},
      {" int int32 vtktypeint32 vtkidtype ", {Kind::integer, 4}},
      {" uint unsigned_int uint32 vtktypeuint32 ", {Kind::natural, 4}},
      {" long int64 vtktypeint64 ", {Kind::integer, 8}},
      {" unsigned_long uint64 vtktypeuint64 ", {Kind::natural, 8}},
      {" float float32 vtktypefloat32 ", {Kind::real, 4}},
      {" double float64 vtktypefloat64 ", {Kind::real, 8}},
  }};
  const std::string word = fmt::format(" {} ", lower_case(name));
  for (const auto& [names, type] : types) {
    if (names.find(word) != std::string_view::npos) return type;
  }
  return std::nullopt;
}

double NumberType::decode(const char* data, std::endian order) const {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes; ++k) {
    bits =
        bits << 8 | static_cast<unsigned char>(data[order == std::endian::big ? k : bytes - 1 - k]);
  }
  if (kind == Kind::natural) return static_cast<double>(bits);
  if (kind == Kind::real) {
    return bytes == 8 ? std::bit_cast<double>(bits)
                      : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  const std::size_t unused = (64 - 8 * bytes) % 64;
  return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
}

std::string_view Cursor::word() {
  const auto is_space = [&] {
    return bytes_[at_] == ' ' || (bytes_[at_] >= '\t' && bytes_[at_] <= '\r');
  };
  while (!at_end() && is_space()) ++at_;
  const std::size_t start = at_;
  while (!at_end() && !is_space()) ++at_;
  return bytes_.substr(start, at_ - start);
}

std::string_view Cursor::line() {
  const std::size_t end = std::min(bytes_.find('\n', at_), bytes_.size());
  std::string_view text = bytes_.substr(at_, end - at_);
  at_ = std::min(end + 1, bytes_.size());
  if (text.ends_with('\r')) text.remove_suffix(1);
  return trim(text);
}

std::size_t Cursor::whole_number(std::string_view text) const {
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) {
    fail(text.empty() ? "a count is missing" : "expected a count, not " + excerpt(text));
  }
  return value;
}

NumberType Cursor::type(std::string_view name) const {
  if (const auto known = NumberType::named(name)) return *known;
  fail(excerpt(name) + " is not a numeric type that we read");
}

void Cursor::require(std::size_t rows, double bytes_each) const {
  const std::size_t left = bytes_.size() - at_;
  if (static_cast<double>(rows) * bytes_each <= static_cast<double>(left)) return;
  fail(fmt::format("the file is cut short: {} entries are announced, and {} bytes are left", rows,
                   left));
}

std::string_view Cursor::take(std::size_t rows, std::size_t row_bytes) {
  require(rows, static_cast<double>(row_bytes));
  at_ += rows * row_bytes;
  return bytes_.substr(at_ - rows * row_bytes, rows * row_bytes);
}

double Cursor::number(NumberType type) {
  if (order_) return type.decode(take(1, type.bytes).data(), *order_);
  const std::string_view text = word();
  if (const std::optional<double> value = parse_number(text)) return *value;
  fail(text.empty() ? "the file is cut short" : "expected a number, not " + excerpt(text));
}

std::size_t Cursor::count(NumberType type) {
  const double value = number(type);
  if (value >= 0 && value < 0x1p53 && value == std::floor(value)) {
    return static_cast<std::size_t>(value);
  }
  fail(fmt::format("expected a count, not {}", value));
}

std::vector<double> Cursor::numbers(NumberType type, std::size_t rows, std::size_t components) {
  require(rows, static_cast<double>(components) * static_cast<double>(order_ ? type.bytes : 1));
  std::vector<double> values(rows * components);
  for (double& value : values) value = number(type);
  return values;
}

void Cursor::skip_numbers(NumberType type, std::size_t rows, std::size_t components) {
  require(rows, static_cast<double>(components) * static_cast<double>(order_ ? type.bytes : 1));
  if (order_) {
    take(rows * components, type.bytes);
    return;
  }
  for (std::size_t k = 0; k < rows * components; ++k) number(type);
}

void Cursor::fail(const std::string& cause) const {
  if (order_) throw InputError(fmt::format("{}, byte {}: {}", source_, at_, cause));
  // A line that was just read whole is the one at fault, not the one after it.
  const std::string_view before = bytes_.substr(0, at_ == 0 ? 0 : at_ - 1);
  throw InputError(fmt::format("{}, line {}: {}", source_,
                               1 + std::count(before.begin(), before.end(), '\n'), cause));
}

}  // namespace sphbench
