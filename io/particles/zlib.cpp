#include "io/particles/zlib.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "kernels/base/errors.hpp"

namespace sphbench {

namespace {

// More is kept only once the whole is known to fit, so a bomb is refused in little memory.
constexpr std::size_t trusted_bytes = std::size_t{128} << 20;
// Particles shrink some tens of times. One byte repeated shrinks a thousand times.
constexpr std::size_t max_expansion = 500;

/// Returns the whole size, of which `bytes` gets no more than `kept`.
std::size_t expand(std::string_view packed, std::size_t max_bytes, std::size_t kept,
                   std::string& bytes, const std::string& place) {
  constexpr int either_header = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, either_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);

  const std::size_t packed_size = packed.size();
  std::size_t size = 0;
  std::array<Bytef, 1 << 16> chunk;
  for (;;) {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(packed.size(), 1U << 30));
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = offered;
    stream.next_out = chunk.data();
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(place + ": the compressed data is damaged or cut short");
    }
    packed.remove_prefix(offered - stream.avail_in);
    const std::size_t produced = chunk.size() - stream.avail_out;
    size += produced;
    if (size > max_bytes) {
      throw InputError(
          fmt::format("{}: the compressed data expands past {} bytes", place, max_bytes));
    }
    if (expands_too_far(size, packed_size - packed.size())) {
      throw InputError(fmt::format(
          "{}: the compressed data expands more than {} times; if it is sound, unpack it first",
          place, max_expansion));
    }
    if (size <= kept) bytes.append(reinterpret_cast<const char*>(chunk.data()), produced);
    if (status == Z_STREAM_END) {
      if (!packed.starts_with("\x1F\x8B")) return size;
      inflateReset(&stream);  // A gzip file may hold several members.
    }
  }
}

}  // namespace

bool expands_too_far(std::size_t bytes, std::size_t packed_bytes) {
  return bytes > trusted_bytes && bytes / max_expansion > packed_bytes;
}

std::string gunzip(std::string_view packed, std::size_t max_bytes, const std::string& place) {
  std::string bytes;
  if (const std::size_t size = expand(packed, max_bytes, trusted_bytes, bytes, place);
      size > trusted_bytes) {
    bytes.clear();
    bytes.reserve(size);
    expand(packed, max_bytes, size, bytes, place);
  }
  return bytes;
}

}  // namespace sphbench
