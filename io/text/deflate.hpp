#pragma once

#include <string>
#include <string_view>

namespace sphbench {

/// The bytes as a zlib stream, which a browser can inflate.
std::string deflated(std::string_view bytes);

}  // namespace sphbench
