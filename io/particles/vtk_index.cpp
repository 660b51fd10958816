// Files that list other files: .pvtu and .pvtp, .pvd, .vtm, and ParaView's .series.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <pugixml.hpp>

#include "io/frames/frame_files.hpp"
#include "io/particles/formats.hpp"
#include "io/text/json_object.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

// Some 100,000 entries.
constexpr std::size_t max_index_bytes = std::size_t{16} << 20;

/// An index that was written on Windows or on another machine still finds its neighbours.
fs::path listed_file(const std::string& index, std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  const fs::path folder = fs::path(index).parent_path();
  std::error_code unknown;
  const bool is_absolute = name.starts_with('/') || name.find(":/") == 1;
  fs::path file = folder / name;
  if (is_absolute && !fs::exists(file, unknown)) file = folder / file.filename();
  // One that is missing matters only if it is read.
  if (fs::is_regular_file(file, unknown) || !fs::exists(file, unknown)) return file;
  throw InputError(fmt::format("{}: it lists {}, which is no plain file", index, excerpt(name)));
}

void require_index_size(std::string_view bytes, const std::string& source) {
  if (bytes.size() <= max_index_bytes) return;
  throw InputError(
      fmt::format("{}: a list of files may have {} MiB at most", source, max_index_bytes >> 20));
}

pugi::xml_node load_index(pugi::xml_document& document, std::string_view bytes,
                          const std::string& source) {
  require_index_size(bytes, source);
  if (const pugi::xml_parse_result parsed = document.load_buffer(bytes.data(), bytes.size());
      !parsed) {
    const auto end = bytes.begin() + std::min(parsed.offset, std::ssize(bytes));
    throw InputError(fmt::format("{}, line {}: damaged or cut-short XML: {}", source,
                                 1 + std::count(bytes.begin(), end, '\n'), parsed.description()));
  }
  return document.child("VTKFile");
}

std::vector<fs::path> pieces_listed_in(pugi::xml_node root, const std::string& source) {
  std::vector<fs::path> files;
  for (const pugi::xpath_node& piece : root.select_nodes("*/Piece")) {
    files.push_back(listed_file(source, piece.node().attribute("Source").value()));
  }
  if (files.empty()) throw InputError(source + ": it lists no pieces; give a .vtu or .vtp piece");
  return files;
}

void read_pieces(const std::vector<fs::path>& files, const Columns& columns, ParticleTable& table) {
  Arrays arrays(columns);
  std::set<fs::path> seen;
  for (const fs::path& file : files) {
    const std::string bytes = read_bytes(file, max_particle_file_bytes);
    if (!seen.insert(fs::canonical(file)).second) {
      throw InputError(fmt::format("{}: it lists {} twice", table.source, file.string()));
    }
    read_xml_vtk(bytes, file.string(), arrays);
  }
  arrays.fill(table);
}

std::string set_name_of(pugi::xml_node entry) {
  for (const pugi::xml_attribute name :
       {entry.attribute("name"), entry.attribute("group"), entry.parent().attribute("name")}) {
    if (*name.value() != '\0') return name.value();
  }
  const std::string file = entry.attribute("file").value();
  return series_name(fs::path(file.substr(file.rfind('\\') + 1)).stem().string());
}

/// Parts of one name at one time are pieces of one frame.
Contents collection_contents(pugi::xml_node root, const SharedFile& index) {
  std::map<std::string, std::map<double, std::vector<fs::path>>> sets;
  std::map<double, int> entries_at;
  bool has_times = true;
  const pugi::xpath_node_set entries = root.select_nodes(
      "*/DataSet[@file != ''] | */*/DataSet[@file != ''] | */*/*/DataSet[@file != '']");
  std::vector<double> times;
  for (const pugi::xpath_node& entry : entries) {
    const pugi::xml_attribute given = entry.node().attribute("timestep");
    const std::optional<double> time = parse_number(trim(given.as_string("0")));
    if (!time || !std::isfinite(*time)) {
      throw InputError(index->source + ": a timestep is " + excerpt(given.value()));
    }
    has_times = has_times && !given.empty();
    times.push_back(*time);
    ++entries_at[*time];
  }
  // With one file at each time there is one set, whatever the files are called.
  const bool is_one_set = entries_at.size() == entries.size();
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const pugi::xml_node entry = entries[k].node();
    std::vector<fs::path>& files =
        sets[set_name_of(is_one_set ? entries[0].node() : entry)][times[k]];
    const fs::path file = listed_file(index->source, entry.attribute("file").value());
    // A restarted run lists a frame again.
    if (files.empty() || files.back() != file) files.push_back(file);
  }
  Contents contents;
  for (const auto& [name, frames] : sets) {
    StoredSet& set = contents.sets.emplace_back(StoredSet{name, {}});
    for (const auto& [time, files] : frames) {
      StoredFrame& frame = set.frames.emplace_back();
      frame.file = files[0];
      frame.label = files[0].filename().string();
      if (has_times) frame.time = time;
      if (files.size() == 1) continue;
      frame.fill = [index, pieces = files](ParticleTable& table) {
        read_pieces(pieces, index->columns, table);
      };
    }
  }
  if (sets.empty()) throw InputError(index->source + ": it lists no files");
  return contents;
}

}  // namespace

bool is_vtk_index(std::string_view bytes) {
  const std::string_view root = bytes.substr(std::min(bytes.find("<VTKFile"), bytes.size()));
  const std::string_view tag = root.substr(0, root.find('>'));
  const std::array types{"PUnstructuredGrid", "PPolyData", "PStructuredGrid", "Collection",
                         "vtkMultiBlockDataSet"};
  return std::any_of(types.begin(), types.end(),
                     [&](const char* type) { return tag.find(type) != std::string_view::npos; });
}

Contents vtk_index_contents(const SharedFile& index) {
  pugi::xml_document document;
  const pugi::xml_node root = load_index(document, index->bytes, index->source);
  if (*root.attribute("type").value() != 'P') return collection_contents(root, index);
  return one_frame([index, files = pieces_listed_in(root, index->source)](ParticleTable& table) {
    read_pieces(files, index->columns, table);
  });
}

Contents series_contents(const std::string& text, const std::string& source) {
  require_index_size(text, source);
  const nlohmann::json series = parse_json(text, source);
  StoredSet set;
  for (JsonObject& entry : JsonObject(series, source).objects("files", max_frames)) {
    const fs::path file = listed_file(source, entry.text("name").value_or(""));
    set.frames.push_back(
        {{}, file.filename().string(), entry.number("time", {-1e300, 1e300}), file});
  }
  if (set.frames.empty()) throw InputError(source + ": it lists no files");
  return {{std::move(set)}};
}

}  // namespace sphbench
