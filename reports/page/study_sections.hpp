#pragma once

#include "reports/gallery.hpp"
#include "reports/page/section.hpp"

namespace sphbench {

/// Of `sweep`, `converge`, `reproduce` and `regress`. Empty for any other record.
std::vector<Section> study_sections(const Results& results, Gallery& gallery);

}  // namespace sphbench
