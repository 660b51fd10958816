#include "io/particles/zlib.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "kernels/errors.hpp"

namespace sphbench {

std::string gunzip(std::string_view packed, std::size_t max_bytes, const std::string& place) {
  constexpr int either_header = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, either_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);

  std::string bytes;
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
    if (bytes.size() + produced > max_bytes) {
      throw InputError(
          fmt::format("{}: the compressed data expands past {} bytes", place, max_bytes));
    }
    bytes.append(reinterpret_cast<const char*>(chunk.data()), produced);
    if (status == Z_STREAM_END) {
      if (!packed.starts_with("\x1F\x8B")) return bytes;
      inflateReset(&stream);  // A gzip file may hold several members.
    }
  }
}

}  // namespace sphbench
