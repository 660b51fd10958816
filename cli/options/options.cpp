#include "cli/options/options.hpp"

#include <fmt/format.h>

#include <boost/program_options.hpp>
#include <filesystem>
#include <sstream>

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

std::string options_help(const Syntax& syntax) {
  std::ostringstream text;
  text << describe(syntax);
  return text.str();
}

}  // namespace sphbench
