#pragma once

#include <string>
#include <vector>

#include "api/options/given_options.hpp"

namespace sphbench {

struct Option {
  std::string name;
  /// What the help calls the value. Empty for a switch.
  std::string value_name;
  std::string help;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

/// What a command accepts.
struct Syntax {
  /// The names of the positional arguments, in order. The last may end in "..." to repeat, or stand
  /// in brackets to be optional.
  std::vector<std::string> operands;
  std::vector<OptionGroup> groups;
  /// Unknown options that start with this are kept instead of refused.
  std::string passed_on_prefix{};
};

/// A parsed command line.
class Arguments : public GivenOptions {
 public:
  Arguments(const std::string& command, const Syntax& syntax,
            const std::vector<std::string>& words);

  /// A list, unless the whole value names a file: that may have a comma in its name.
  std::vector<std::string> files(const std::string& name) const;
  /// `why` follows the name of the first one that is present.
  void refuse(std::initializer_list<std::string> names, const std::string& why) const;

  /// The names of the options that are present.
  std::vector<std::string> given() const;
  /// Those given again with another value. The last counts.
  const std::vector<std::string>& overridden() const { return overridden_; }
  const std::vector<std::string>& operands() const { return operands_; }
  const std::vector<std::string>& passed_on() const { return passed_on_; }

 private:
  std::vector<std::string> operands_, passed_on_, overridden_;
};

std::string options_help(const Syntax& syntax);

}  // namespace sphbench
