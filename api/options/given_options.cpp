#include "api/options/given_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "io/text/number.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

double within(std::optional<double> value, NumberRange range, const std::string& name,
              const std::string& text, const std::string& kind) {
  if (value && *value >= range.low && *value <= range.high) return *value;
  throw InputError(fmt::format("--{} must be {} from {:g} to {:g}, not '{}'", name, kind, range.low,
                               range.high, text));
}

std::size_t parse_count(const std::string& name, const std::string& text, NumberRange range) {
  std::string digits = text;
  if (text.ends_with('k') || text.ends_with('K')) digits.replace(text.size() - 1, 1, "e3");
  if (text.ends_with('M')) digits.replace(text.size() - 1, 1, "e6");
  std::optional<double> value = parse_number(digits);
  if (value && *value != std::floor(*value)) value.reset();
  return static_cast<std::size_t>(within(value, range, name, text, "a whole number"));
}

}  // namespace

std::optional<std::string> GivenOptions::text(const std::string& name) const {
  return has(name) ? std::optional(values_.at(name)) : std::nullopt;
}

std::vector<std::string> GivenOptions::list(const std::string& name, bool keep_repeats) const {
  std::vector<std::string> parts;
  if (!has(name)) return parts;
  std::istringstream stream(values_.at(name) + ',');
  for (std::string part; std::getline(stream, part, ',');) {
    part = trim(part);
    if (keep_repeats || std::find(parts.begin(), parts.end(), part) == parts.end()) {
      parts.push_back(part);
    }
  }
  return parts;
}

std::optional<double> GivenOptions::number(const std::string& name, NumberRange range) const {
  if (!has(name)) return std::nullopt;
  return within(parse_number(values_.at(name)), range, name, values_.at(name), "a number");
}

std::optional<std::size_t> GivenOptions::count(const std::string& name, NumberRange range) const {
  return has(name) ? std::optional(parse_count(name, values_.at(name), range)) : std::nullopt;
}

std::vector<std::size_t> GivenOptions::counts(const std::string& name, NumberRange range) const {
  std::vector<std::size_t> result;
  for (const std::string& part : list(name)) result.push_back(parse_count(name, part, range));
  return result;
}

std::optional<double> GivenOptions::fraction(const std::string& name, NumberRange range) const {
  if (!has(name)) return std::nullopt;
  const std::string& given = values_.at(name);
  const bool percent = given.ends_with('%');
  const std::string digits = percent ? given.substr(0, given.size() - 1) : given;
  // Shifting the exponent, where dividing would round, makes 0.07% the same double as 0.0007.
  std::optional<double> value = parse_number(percent ? digits + "e-2" : digits);
  if (!value && percent) value = parse_number(digits).value_or(NAN) / 100;
  return within(value, range, name, given, "a fraction (0.001 or 0.1%)");
}

void GivenOptions::refuse_both(const std::string& one, const std::string& other) const {
  if (has(one) && has(other)) {
    throw InputError(fmt::format("give --{} or --{}, not both", one, other));
  }
}

}  // namespace sphbench
