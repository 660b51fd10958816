// splashsurf's .xyz: little-endian 32-bit floats, three to a particle, and nothing else.

#include <algorithm>
#include <cmath>

#include "io/particles/records.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr NumberType raw_float{NumberType::Kind::real, 4};
// Other data, doubles among them, give floats of every size. No fluid is this many metres wide.
constexpr double max_raw_coordinate = 1e9;

bool starts_as_text(std::string_view bytes) {
  try {
    const std::string text = decode_text(std::string(bytes.substr(0, 4096)), "");
    return text.find_first_of("0123456789xX") != std::string::npos &&
           text.find('\n') != std::string::npos &&
           std::none_of(text.begin(), text.end(),
                        [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); });
  } catch (const InputError&) {
    return false;
  }
}

/// Read as floats, doubles take turns: digits that give any size or zero, then a number near 1.
bool looks_like_doubles(std::string_view bytes) {
  bool has_tiny_digits = false, has_digits = false, has_numbers = false;
  for (std::size_t at = 0; at + 8 <= bytes.size(); at += 8) {
    const double digits = std::abs(raw_float.decode(&bytes[at], std::endian::little));
    const double number = std::abs(raw_float.decode(&bytes[at + 4], std::endian::little));
    if (number > 32) return false;
    has_numbers = has_numbers || number > 0;
    has_digits = has_digits || digits > 0;
    has_tiny_digits = has_tiny_digits || (digits > 0 && digits < 1e-20 && number > 0.5);
  }
  return bytes.size() % 24 == 0 && has_numbers &&
         (has_tiny_digits || (!has_digits && bytes.size() > 24));
}

}  // namespace

bool is_named_xyz(const std::string& source) {
  const std::string name = lower_case(source);
  return name.ends_with(".xyz") || name.ends_with(".xyz.gz");
}

bool is_raw_triples(std::string_view bytes, const std::string& source) {
  const auto is_plain = [](char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); };
  const std::string_view start = bytes.substr(0, 4096);
  return is_named_xyz(source) && !std::all_of(start.begin(), start.end(), is_plain) &&
         !starts_as_text(bytes);
}

void read_raw_triples(std::string_view bytes, const std::string& source, Arrays& arrays) {
  const auto refuse = [&](const char* cause) {
    refuse_known_format(bytes, source);
    throw InputError(source + ": a binary .xyz file holds x, y, z in 32-bit floats, but " + cause);
  };
  if (bytes.size() % 12 != 0) refuse("its size is no multiple of 12 bytes");
  bool is_odd = looks_like_doubles(bytes);
  for (std::size_t at = 0; at < bytes.size() && !is_odd; at += 4) {
    is_odd = std::abs(raw_float.decode(&bytes[at], std::endian::little)) > max_raw_coordinate;
  }
  if (is_odd) refuse("these are unlike positions; are they doubles?");
  Cursor in(bytes, source);
  read_records(in, {{points_name, raw_float, std::endian::little, 3}}, bytes.size() / 12, arrays);
}

}  // namespace sphbench
