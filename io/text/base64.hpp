#pragma once

#include <string>

namespace sphbench {

std::string base64(const std::string& bytes);
/// Whether it has no other characters, and so is safe in a page.
bool is_base64(const std::string& text);

}  // namespace sphbench
