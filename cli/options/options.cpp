#include "cli/options/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <cmath>
#include <filesystem>
#include <sstream>

#include "io/text/number.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 100;

po::options_description describe(const Syntax& syntax) {
  po::options_description all(help_width);
  for (const OptionGroup& group : syntax.groups) {
    po::options_description part(group.title, help_width);
    for (const Option& option : group.options) {
      if (option.value_name.empty()) {
        part.add_options()(option.name.c_str(), option.help.c_str());
      } else {
        part.add_options()(option.name.c_str(),
                           po::value<std::string>()->value_name(option.value_name),
                           option.help.c_str());
      }
    }
    all.add(part);
  }
  return all;
}

std::string option_names(const Syntax& syntax) {
  std::vector<std::string> names;
  for (const OptionGroup& group : syntax.groups) {
    for (const Option& option : group.options) names.push_back("--" + option.name);
  }
  return comma_separated(names);
}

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

Arguments::Arguments(const std::string& command, const Syntax& syntax,
                     const std::vector<std::string>& words) {
  const po::options_description description = describe(syntax);
  // No abbreviations: a later option would make a script's working abbreviation ambiguous.
  constexpr int style =
      po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  std::vector<po::option> parsed;
  try {
    parsed = po::command_line_parser(words)
                 .options(description)
                 .style(style)
                 .allow_unregistered()
                 .run()
                 .options;
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see `sphbench {} --help`", error.what(), command));
  }
  for (const po::option& option : parsed) {
    const std::string value = option.value.empty() ? "" : option.value[0];
    if (option.position_key >= 0) {
      operands_.push_back(value);
    } else if (!option.unregistered) {
      if (value.starts_with("--")) throw InputError("--" + option.string_key + " needs a value");
      if (text(option.string_key).value_or(value) != value)
        overridden_.push_back(option.string_key);
      values_[option.string_key] = value;
    } else if (!syntax.passed_on_prefix.empty() &&
               option.string_key.starts_with(syntax.passed_on_prefix)) {
      passed_on_.push_back(option.original_tokens[0]);
    } else {
      throw InputError(fmt::format("unknown option '{}'; {} takes: {}", option.original_tokens[0],
                                   command, option_names(syntax)));
    }
  }
  const std::vector<std::string>& wanted = syntax.operands;
  if (operands_.size() < wanted.size() && !wanted[operands_.size()].starts_with('[')) {
    throw InputError(
        fmt::format("{} is missing; see `sphbench {} --help`", wanted[operands_.size()], command));
  }
  if (operands_.size() > wanted.size() && (wanted.empty() || !wanted.back().ends_with("..."))) {
    throw InputError(fmt::format("unexpected argument '{}'; see `sphbench {} --help`",
                                 operands_[wanted.size()], command));
  }
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  return has(name) ? std::optional(values_.at(name)) : std::nullopt;
}

std::vector<std::string> Arguments::list(const std::string& name, bool keep_repeats) const {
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

std::optional<double> Arguments::number(const std::string& name, NumberRange range) const {
  if (!has(name)) return std::nullopt;
  return within(parse_number(values_.at(name)), range, name, values_.at(name), "a number");
}

std::optional<std::size_t> Arguments::count(const std::string& name, NumberRange range) const {
  return has(name) ? std::optional(parse_count(name, values_.at(name), range)) : std::nullopt;
}

std::vector<std::size_t> Arguments::counts(const std::string& name, NumberRange range) const {
  std::vector<std::size_t> result;
  for (const std::string& part : list(name)) result.push_back(parse_count(name, part, range));
  return result;
}

std::optional<double> Arguments::fraction(const std::string& name, NumberRange range) const {
  if (!has(name)) return std::nullopt;
  const std::string& given = values_.at(name);
  const bool percent = given.ends_with('%');
  const std::string digits = percent ? given.substr(0, given.size() - 1) : given;
  // Shifting the exponent, where dividing would round, makes 0.07% the same double as 0.0007.
  std::optional<double> value = parse_number(percent ? digits + "e-2" : digits);
  if (!value && percent) value = parse_number(digits).value_or(NAN) / 100;
  return within(value, range, name, given, "a fraction (0.001 or 0.1%)");
}

std::vector<std::string> Arguments::given() const {
  std::vector<std::string> names;
  names.reserve(values_.size());
  for (const auto& item : values_) names.push_back(item.first);
  return names;
}

std::vector<std::string> Arguments::files(const std::string& name) const {
  std::error_code unknown;
  if (has(name) && std::filesystem::exists(*text(name), unknown)) return {*text(name)};
  return list(name);
}

void Arguments::refuse(std::initializer_list<std::string> names, const std::string& why) const {
  for (const std::string& name : names) {
    if (has(name)) throw InputError(fmt::format("--{} {}", name, why));
  }
}

void Arguments::refuse_both(const std::string& one, const std::string& other) const {
  if (has(one) && has(other)) {
    throw InputError(fmt::format("give --{} or --{}, not both", one, other));
  }
}

std::string options_help(const Syntax& syntax) {
  std::ostringstream text;
  text << describe(syntax);
  return text.str();
}

}  // namespace sphbench
