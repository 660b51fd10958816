// The option table's rows and values in words.

#include <locale>
#include <sstream>

#include "solvers/options/option_table.hpp"
#include "solvers/options/word_list.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

std::string text_of(const OptionMember& member, OptionValue value) {
  if (!value) return "default";
  if (!member.choices.empty()) return member.choices.at(static_cast<std::size_t>(*value));
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(17);
  text << *value;
  return text.str();
}

}  // namespace

std::string help_of(const OptionRow& row) {
  std::string help(row.help);
  if (const std::size_t place = help.find("{}"); place != std::string::npos)
    help.replace(place, 2, word_list(row.member.choices, "or"));
  if (row.needs == nullptr) return help;
  return help + " [" + comma_separated(solvers_with(row.needs)) + ']';
}

double choice_value(const OptionRow& row, const std::string& word) {
  std::vector<Named<double>> named;
  named.reserve(row.member.choices.size());
  for (const std::string& choice : row.member.choices)
    named.push_back({choice, static_cast<double>(named.size())});
  return find_named(named, word, row.member.noun.empty() ? row.name : row.member.noun).value;
}

std::vector<std::pair<std::string, std::string>> option_values(const Scene& scene,
                                                               const SolverSettings& settings) {
  std::vector<std::pair<std::string, std::string>> values;
  for (const OptionRow& row : option_table())
    values.emplace_back(row.name, text_of(row.member, row.member.get(scene, settings)));
  return values;
}

}  // namespace sphbench
