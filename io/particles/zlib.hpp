#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sphbench {

/// Inflates gzip or zlib data, growing the result only as the data really expands. Throws
/// InputError, starting with `place`, if it is damaged or expands past `max_bytes`.
std::string gunzip(std::string_view packed, std::size_t max_bytes, const std::string& place);

}  // namespace sphbench
