#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace sphbench {

/// The file's bytes. Throws InputError if it cannot be read or is larger than `max_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32. Anything else is
/// taken as Windows-1252: we read only ASCII names and numbers, which every code page shares.
std::string decode_text(std::string bytes, const std::string& source);

inline std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_bytes(path, max_bytes), path.string());
}

/// A short piece of a user's file, quoted for a message.
std::string excerpt(std::string_view text);

}  // namespace sphbench
