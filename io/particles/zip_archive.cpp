#include "io/particles/zip_archive.hpp"

#include <zip.h>

#include <array>

#include "kernels/base/errors.hpp"

namespace sphbench {

ZipArchive::ZipArchive(std::string_view bytes, const std::string& source)
    : archive_(nullptr, zip_discard) {
  zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(buffer);
  throw InputError(
      source + ": this binary file starts as a zip or .npz archive, but is damaged or cut short");
}

ZipArchive::ZipArchive(const std::filesystem::path& path) : archive_(nullptr, zip_discard) {
  int cause = 0;
  archive_.reset(zip_open(path.c_str(), ZIP_RDONLY, &cause));
  if (archive_) return;
  throw InputError(path.string() + (cause == ZIP_ER_OPEN
                                        ? " cannot be opened"
                                        : " is damaged, cut short, or no .npz archive"));
}

std::vector<ZipArchive::Member> ZipArchive::members() const {
  std::vector<Member> members;
  zip_stat_t member;
  for (zip_uint64_t k = 0; zip_stat_index(archive_.get(), k, 0, &member) == 0; ++k)
    members.push_back({member.name, member.index, member.size});
  return members;
}

std::string ZipArchive::unpack(const Member& member, const std::string& place) const {
  std::string bytes;
  stream(member, place, [&](std::string_view piece) { return bytes += piece, true; });
  return bytes;
}

void ZipArchive::stream(const Member& member, const std::string& place,
                        const std::function<bool(std::string_view)>& take) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), member.index, 0), zip_fclose);
  if (!file) throw InputError(place + ": " + zip_strerror(archive_.get()));
  std::array<char, 1 << 16> chunk;
  // To the end, where the checksum is tested.
  for (std::size_t done = 0;;) {
    const zip_int64_t got = zip_fread(file.get(), chunk.data(), chunk.size());
    if (got < 0 || done > member.size) {
      throw InputError(place + ": the compressed data is damaged or cut short");
    }
    if (got == 0 || !take({chunk.data(), static_cast<std::size_t>(got)})) return;
    done += static_cast<std::size_t>(got);
  }
}

}  // namespace sphbench
