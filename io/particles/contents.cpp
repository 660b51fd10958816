// Tells a file's format.

#include <algorithm>
#include <fstream>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/formats.hpp"
#include "io/particles/text/text_formats.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// Every format shows within this many bytes.
constexpr std::size_t telling_bytes = 4096;

using Reader = void (*)(std::string_view, const std::string&, Arrays&);

Reader reader_for(std::string_view bytes) {
  if (lower_case(bytes.substr(0, 14)) == "# vtk datafile") return read_legacy_vtk;
  const std::string_view start = trim(bytes.substr(0, telling_bytes));
  const std::size_t first = start.find_first_not_of(" \t\r\n");
  if (first != std::string_view::npos && start[first] == '<' &&
      start.find("<VTKFile") != std::string_view::npos) {
    return read_xml_vtk;
  }
  if (trim(start.substr(0, start.find_first_of("\r\n"))) == "ply") return read_ply;
  if (bytes.starts_with("\x93NUMPY")) return read_npy;
  if (bytes.starts_with("Bgeo") || bytes.starts_with("\x7FNSJb")) return read_bgeo;
  return nullptr;
}

Contents contents_of_arrays(const SharedFile& file, Reader read) {
  if (read == read_npy && holds_frames_or_objects(file->bytes, file->source)) {
    return sets_among(npy_datasets("", {file, &file->bytes}, file->source), file->source,
                      file->columns);
  }
  if (file->columns.is_positional() && read != read_npy && read != read_raw_triples) {
    throw InputError(file->source +
                     ": its arrays have names, so --columns takes pairs such as pressure=P");
  }
  if (read == read_xml_vtk && is_vtk_index(file->bytes)) return vtk_index_contents(file);
  return one_frame([file, read](ParticleTable& table) {
    Arrays arrays(file->columns);
    read(file->bytes, file->source, arrays);
    arrays.fill(table);
  });
}

Contents contents_of_text(const SharedFile& file) {
  const std::string_view text = file->bytes;
  if (is_lammps_dump(text)) return lammps_contents(file);
  if (is_tecplot(text)) return tecplot_contents(file);
  if (is_json_particles(text)) {
    if (text.find("\"file-series-version\"") != std::string_view::npos) {
      return series_contents(file->bytes, file->source);
    }
    return sets_among(json_datasets(text, file->source), file->source, file->columns);
  }
  if (std::optional<Contents> xyz = xyz_contents(file)) return std::move(*xyz);
  return one_frame([file](ParticleTable& table) {
    try {
      read_text_table(file->bytes, file->columns, table);
    } catch (const InputError&) {
      refuse_known_format(file->bytes, file->source);
      throw;
    }
  });
}

std::string decoded(std::string bytes, const std::string& source) {
  const std::string start = bytes.substr(0, telling_bytes);
  try {
    return decode_text(std::move(bytes), source);
  } catch (const InputError& error) {
    refuse_known_format(start, source);
    throw InputError(std::string(error.what()) +
                     ". We read text tables, VTK, PLY, NumPy, HDF5, BGEO, LAMMPS dumps, XYZ, "
                     "Tecplot text and JSON");
  }
}

}  // namespace

Contents contents_of(std::string bytes, const std::string& source, const Columns& columns) {
  if (bytes.starts_with("\x1F\x8B")) bytes = gunzip(bytes, max_particle_file_bytes, source);
  const auto shared = [&] {
    return std::make_shared<const StoredFile>(StoredFile{std::move(bytes), source, columns});
  };
  if (is_hdf5(bytes)) return sets_among(hdf5_datasets(source, bytes), source, columns);
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6")) {
    return sets_among(npz_datasets(bytes, source), source, columns);
  }
  if (reader_for(bytes) == nullptr && is_raw_triples(bytes, source)) {
    Contents contents = contents_of_arrays(shared(), read_raw_triples);
    contents.notes = {source + ": it has no header, and is read as x, y, z in 32-bit floats"};
    return contents;
  }
  // Text is decoded only when the raw bytes name no format: those may hold binary data.
  // A file without a single line feed or zero byte has old Mac line ends.
  if (reader_for(bytes) == nullptr ||
      bytes.find_first_of(std::string_view("\n\0", 2)) == std::string::npos) {
    bytes = decoded(std::move(bytes), source);
  }
  if (bytes.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(source + ": the file is empty");
  }
  const Reader read = reader_for(bytes);
  return read != nullptr ? contents_of_arrays(shared(), read) : contents_of_text(shared());
}

Contents contents_of_file(const std::filesystem::path& path, const Columns& columns) {
  // An HDF5 file may hold a whole run, so only the frame in hand is loaded.
  if (std::error_code unknown; std::filesystem::is_regular_file(path, unknown)) {
    std::string start(telling_bytes, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), telling_bytes);
    if (is_hdf5(start)) return sets_among(hdf5_datasets(path.string()), path.string(), columns);
  }
  return contents_of(read_bytes(path, max_particle_file_bytes), path.string(), columns);
}

}  // namespace sphbench
