// NumPy's .npz: a zip archive of .npy files.

#include <fmt/format.h>
#include <zip.h>

#include <array>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

Archive open_archive(std::string_view bytes, const std::string& source) {
  zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  Archive archive(zip_open_from_source(buffer, ZIP_RDONLY, nullptr), zip_discard);
  if (archive) return archive;
  zip_source_free(buffer);
  throw InputError(
      source + ": this binary file starts as a zip or .npz archive, but is damaged or cut short");
}

SharedBytes unpacked(zip_t* archive, const zip_stat_t& member, const std::string& place) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive, member.index, 0), zip_fclose);
  if (!file) throw InputError(place + ": " + zip_strerror(archive));
  std::string bytes;
  std::array<char, 1 << 16> chunk;
  // To the end, where the checksum is tested.
  for (zip_int64_t got = 1; got > 0;) {
    got = zip_fread(file.get(), chunk.data(), chunk.size());
    if (got < 0 || bytes.size() > member.size) {
      throw InputError(place + ": the compressed data is damaged or cut short");
    }
    bytes.append(chunk.data(), static_cast<std::size_t>(got));
  }
  return std::make_shared<const std::string>(std::move(bytes));
}

}  // namespace

std::vector<Dataset> npz_datasets(std::string_view bytes, const std::string& source) {
  const Archive archive = open_archive(bytes, source);
  if (zip_name_locate(archive.get(), "xl/workbook.xml", 0) >= 0 ||
      zip_name_locate(archive.get(), "content.xml", 0) >= 0) {
    throw InputError(source + ": this is an .xlsx or .ods workbook, which we do not read; save " +
                     "the table as CSV");
  }
  std::vector<zip_stat_t> members;
  std::size_t total = 0;
  zip_stat_t member;
  for (zip_uint64_t k = 0; zip_stat_index(archive.get(), k, 0, &member) == 0; ++k) {
    const std::string_view name = member.name;
    if (!name.ends_with(".npy") || name.starts_with("__MACOSX/")) continue;
    members.push_back(member);
    total += std::min<std::size_t>(member.size, max_particle_file_bytes + 1);
    if (total > max_particle_file_bytes || expands_too_far(total, bytes.size())) {
      throw InputError(source + ": its arrays expand past the size limit, or further than " +
                       "particles do; save fewer, or without compression");
    }
  }
  if (members.empty()) {
    throw InputError(source + ": this is a zip archive without NumPy arrays; unpack it first");
  }
  std::vector<Dataset> datasets;
  for (const zip_stat_t& npy : members) {
    const std::string name = npy.name;
    const std::string place = fmt::format("{}, {}", source, excerpt(name));
    for (Dataset& dataset : npy_datasets(name.substr(0, name.size() - 4),
                                         unpacked(archive.get(), npy, place), place)) {
      datasets.push_back(std::move(dataset));
    }
    if (datasets.size() > max_datasets) {
      throw InputError(fmt::format("{}: it has over {} arrays", source, max_datasets));
    }
  }
  return datasets;
}

}  // namespace sphbench
