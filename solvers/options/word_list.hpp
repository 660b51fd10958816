#pragma once

#include <string>
#include <vector>

namespace sphbench {

/// "a, b and c", with `conjunction` before the last.
inline std::string word_list(const std::vector<std::string>& words, const char* conjunction) {
  std::string text;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k > 0) text += k + 1 < words.size() ? ", " : std::string(" ") + conjunction + ' ';
    text += words[k];
  }
  return text;
}

}  // namespace sphbench
