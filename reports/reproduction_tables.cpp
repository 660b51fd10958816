#include "reports/reproduction_tables.hpp"

#include <fmt/format.h>

#include <map>

namespace sphbench {

std::string claims_line(const Results& results) {
  std::map<Standing, std::size_t> counts;
  std::size_t total = 0;
  for (const Reproduction& reproduction : results.reproductions) {
    total += reproduction.claims.size();
    for (const Claim& claim : reproduction.claims) ++counts[claim.standing];
  }
  return fmt::format("Of {} claims: {} hold, {} weaker than claimed, {} not reproduced", total,
                     counts[Standing::holds], counts[Standing::weaker], counts[Standing::fails]);
}

std::vector<Table> reproduction_tables(const Reproduction& reproduction) {
  std::vector<Table> tables{
      {"Claims of " + reproduction.source, {"claim", "verdict", "paper", "ours"}, {}, 2}};
  for (const Claim& claim : reproduction.claims) {
    const Mark if_not = claim.standing == Standing::weaker ? Mark::none : Mark::failed;
    tables[0].rows.push_back({claim.statement,
                              Cell(name_of(standing_names, claim.standing),
                                   claim.standing == Standing::holds ? Mark::passed : if_not),
                              claim.paper, claim.ours});
  }
  for (const TextTable& figures : reproduction.tables) {
    Table& table =
        tables.emplace_back(Table{figures.title, figures.header, {}, figures.label_columns});
    for (const std::vector<std::string>& row : figures.rows)
      table.rows.emplace_back(row.begin(), row.end());
  }
  return tables;
}

}  // namespace sphbench
