#pragma once

#include "reports/page/section.hpp"

namespace sphbench {

/// The checks of one run or one back end.
struct LabelledChecks {
  std::string label;
  const std::vector<Check>* checks;
};

/// How near the check came: 1 at its limit, and more beyond. NaN if it was not measured.
double share_of_limit(const Check& check);

/// Each check with its explanation, and a gauge for each label. Failures come first.
std::string check_list(const std::vector<LabelledChecks>& groups, Anchors& anchors);

}  // namespace sphbench
