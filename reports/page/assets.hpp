#pragma once

namespace sphbench {

/// The text of page.css, and of the scripts beside it.
extern const char* const page_style;
extern const char* const page_script;

}  // namespace sphbench
