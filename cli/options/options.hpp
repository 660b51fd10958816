#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernels/base/number_range.hpp"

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

/// A parsed command line. Each getter throws InputError, saying what is allowed.
class Arguments {
 public:
  Arguments(const std::string& command, const Syntax& syntax,
            const std::vector<std::string>& words);

  bool has(const std::string& name) const { return values_.contains(name); }
  std::optional<std::string> text(const std::string& name) const;
  /// The parts of a comma-separated value; empty if the option is absent.
  std::vector<std::string> list(const std::string& name, bool keep_repeats = false) const;
  /// A list, unless the whole value names a file: that may have a comma in its name.
  std::vector<std::string> files(const std::string& name) const;
  std::optional<double> number(const std::string& name, NumberRange range) const;
  /// Also as 100k, 2M or 1e5.
  std::optional<std::size_t> count(const std::string& name, NumberRange range) const;
  std::vector<std::size_t> counts(const std::string& name, NumberRange range) const;
  /// As 0.0001 or 0.01%.
  std::optional<double> fraction(const std::string& name, NumberRange range) const;
  /// `why` follows the name of the first one that is present.
  void refuse(std::initializer_list<std::string> names, const std::string& why) const;
  void refuse_both(const std::string& one, const std::string& other) const;

  /// The names of the options that are present.
  std::vector<std::string> given() const;
  /// Those given again with another value. The last counts.
  const std::vector<std::string>& overridden() const { return overridden_; }
  const std::vector<std::string>& operands() const { return operands_; }
  const std::vector<std::string>& passed_on() const { return passed_on_; }

 private:
  std::map<std::string, std::string> values_;
  std::vector<std::string> operands_, passed_on_, overridden_;
};

std::string options_help(const Syntax& syntax);

}  // namespace sphbench
