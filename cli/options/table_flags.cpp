#include "cli/options/table_flags.hpp"

namespace sphbench {

Option option_of(const OptionRow& row) {
  std::string value_name(row.value_name);
  if (row.member.kind == OptionKind::choice) value_name = "NAME";
  if (row.member.kind == OptionKind::on_off) value_name = "on|off";
  return {std::string(row.name), value_name, help_of(row)};
}

}  // namespace sphbench
