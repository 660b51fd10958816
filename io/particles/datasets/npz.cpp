// NumPy's .npz: a zip archive of .npy files.

#include <fmt/format.h>

#include <algorithm>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/zip_archive.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {

std::vector<Dataset> npz_datasets(std::string_view bytes, const std::string& source) {
  const ZipArchive archive(bytes, source);
  std::vector<ZipArchive::Member> members;
  std::size_t total = 0;
  for (const ZipArchive::Member& member : archive.members()) {
    const std::string& name = member.name;
    if (name == "xl/workbook.xml" || name == "content.xml") {
      throw InputError(source + ": this is an .xlsx or .ods workbook, which we do not read; save " +
                       "the table as CSV");
    }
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
  for (const ZipArchive::Member& npy : members) {
    const std::string& name = npy.name;
    const std::string place = fmt::format("{}, {}", source, excerpt(name));
    for (Dataset& dataset :
         npy_datasets(name.substr(0, name.size() - 4),
                      std::make_shared<const std::string>(archive.unpack(npy, place)), place)) {
      datasets.push_back(std::move(dataset));
    }
    if (datasets.size() > max_datasets) {
      throw InputError(fmt::format("{}: it has over {} arrays", source, max_datasets));
    }
  }
  return datasets;
}

}  // namespace sphbench
