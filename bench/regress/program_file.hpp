#pragma once

// What a file is, by its first bytes.

#include <fstream>
#include <string>

namespace sphbench {

inline std::string first_four_bytes(const std::string& path) {
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start;
}

inline bool is_script(const std::string& path) {
  return first_four_bytes(path).starts_with("#!");
}

/// ELF, or Mach-O of 64 or 32 bits, alone or in either form of universal file.
inline bool is_machine_code(const std::string& path) {
  const std::string start = first_four_bytes(path);
  return start == "\177ELF" || start == "\xCF\xFA\xED\xFE" || start == "\xCE\xFA\xED\xFE" ||
         start == "\xCA\xFE\xBA\xBE" || start == "\xCA\xFE\xBA\xBF";
}

}  // namespace sphbench
