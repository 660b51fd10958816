#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernels/base/number_range.hpp"

namespace sphbench {

/// Options by name, as text. Each getter throws InputError, saying what is allowed.
class GivenOptions {
 public:
  explicit GivenOptions(std::map<std::string, std::string> values = {})
      : values_(std::move(values)) {}

  bool has(const std::string& name) const { return values_.contains(name); }
  std::optional<std::string> text(const std::string& name) const;
  /// The parts of a comma-separated value; empty if the option is absent.
  std::vector<std::string> list(const std::string& name, bool keep_repeats = false) const;
  std::optional<double> number(const std::string& name, NumberRange range) const;
  /// Also as 100k, 2M or 1e5.
  std::optional<std::size_t> count(const std::string& name, NumberRange range) const;
  std::vector<std::size_t> counts(const std::string& name, NumberRange range) const;
  /// As 0.0001 or 0.01%.
  std::optional<double> fraction(const std::string& name, NumberRange range) const;
  void refuse_both(const std::string& one, const std::string& other) const;

 protected:
  std::map<std::string, std::string> values_;
};

}  // namespace sphbench
