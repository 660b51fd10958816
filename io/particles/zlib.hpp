#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sphbench {

/// Whether `bytes` is too many to have come from particles that were packed so small.
bool expands_too_far(std::size_t bytes, std::size_t packed_bytes);

/// Inflates gzip or zlib data, growing the result only as the data really expands. Throws
/// InputError, starting with `place`, if it is damaged or expands past `max_bytes`.
std::string gunzip(std::string_view packed, std::size_t max_bytes, const std::string& place);

}  // namespace sphbench
