#include "cli/options/table_flags.hpp"

namespace sphbench {

Option option_of(const OptionRow& row) {
  std::string value_name(row.value_name);
  if (row.member.kind == OptionKind::choice) value_name = "NAME";
  if (row.member.kind == OptionKind::on_off) value_name = "on|off";
  return {std::string(row.name), value_name, help_of(row)};
}

OptionValue value_from(const Arguments& arguments, const OptionRow& row) {
  const std::string name(row.name);
  const std::optional<std::string> text = arguments.text(name);
  const OptionMember& member = row.member;
  if (!text || (row.takes_auto && text == "auto")) return std::nullopt;
  if (!member.choices.empty()) return choice_value(row, *text);
  if (member.kind == OptionKind::fraction) return arguments.fraction(name, member.range);
  if (member.kind == OptionKind::whole_number)
    return static_cast<double>(arguments.count(name, member.range).value_or(0));
  return arguments.number(name, member.range);
}

std::vector<GivenFlag> flags_from(const Arguments& arguments) {
  std::vector<GivenFlag> flags;
  for (const OptionRow& row : option_table()) {
    if (row.has_flag() && arguments.has(std::string(row.name)))
      flags.push_back({&row, value_from(arguments, row)});
  }
  return flags;
}

}  // namespace sphbench
