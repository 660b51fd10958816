#pragma once

#include "io/results.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// "5 of 8 claims hold, 1 is weaker than claimed"
std::string claims_line(const Results& results);

/// Its claims, then its figures.
std::vector<Table> reproduction_tables(const Reproduction& reproduction);

}  // namespace sphbench
