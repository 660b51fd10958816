#pragma once

#include "reports/page/section.hpp"

namespace sphbench {

/// The first screen: the verdict, what failed and why, the speeds, and the grid of verdicts.
/// `page_warnings` come from drawing the page.
std::string summary_html(const Results& results, const std::vector<std::string>& page_warnings,
                         Anchors& anchors);

}  // namespace sphbench
