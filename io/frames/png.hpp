#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace sphbench {

/// The bytes of a PNG file. `rgb` holds three bytes a pixel, row by row from the top.
std::string encode_png(int width, int height, std::span<const std::uint8_t> rgb);

}  // namespace sphbench
