#pragma once

#include "io/results/results.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// How many claims hold, are weaker, or are not reproduced.
std::string claims_line(const Results& results);

/// Its claims, then its figures.
std::vector<Table> reproduction_tables(const Reproduction& reproduction);

}  // namespace sphbench
