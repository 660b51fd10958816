#include "io/frames/vtk_pieces.hpp"

#include <fmt/format.h>

#include <bit>
#include <cstdint>
#include <functional>

#include "io/outputs/output_file.hpp"

namespace sphbench {
namespace {

constexpr std::string_view piece_prefix = "piece_";

/// One DataArray of a piece.
struct PieceArray {
  std::string name, type;
  int components;
  std::uint64_t bytes;
  std::function<void(OutputFile&)> write;

  std::string attributes() const {
    return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type, name, components);
  }
};

/// value(particle, component)
template <class T, class Value>
PieceArray piece_array(const std::string& name, int components, std::size_t count, Value value) {
  const char* const kind =
      std::is_floating_point_v<T> ? "Float" : (std::is_signed_v<T> ? "Int" : "UInt");
  const auto write = [=](OutputFile& file) {
    std::vector<T> chunk;
    for (std::size_t i = 0; i < count; ++i) {
      for (int k = 0; k < components; ++k) chunk.push_back(static_cast<T>(value(i, k)));
      if (chunk.size() < 1 << 14 && i + 1 < count) continue;
      file.write({reinterpret_cast<const char*>(chunk.data()), chunk.size() * sizeof(T)});
      chunk.clear();
    }
  };
  return {name, fmt::format("{}{}", kind, 8 * sizeof(T)), components,
          count * static_cast<std::size_t>(components) * sizeof(T), write};
}

struct PieceArrays {
  std::vector<PieceArray> data, points, cells;
};

template <class Real>
PieceArrays piece_arrays(const Particles& p) {
  const std::size_t n = p.size();
  const auto of = [](const Field<double>& f) { return [&f](std::size_t i, int) { return f[i]; }; };
  const auto of_vectors = [](const VectorField<double>& f) {
    return [&f](std::size_t i, int axis) { return f.component(axis)[i]; };
  };
  const auto from = [](std::size_t first) {
    return [first](std::size_t i, int) { return first + i; };
  };
  PieceArrays arrays;
  arrays.data = {piece_array<std::int32_t>("id", 1, n, from(p.share.first_id())),
                 piece_array<Real>("velocity", 3, n, of_vectors(p.velocity)),
                 piece_array<Real>("density", 1, n, of(p.density)),
                 piece_array<Real>("pressure", 1, n, of(p.pressure))};
  for (const NamedField& field : p.others) {
    arrays.data.push_back(field.is_whole
                              ? piece_array<std::int32_t>(field.name, 1, n, of(field.values))
                              : piece_array<Real>(field.name, 1, n, of(field.values)));
  }
  // Floats would not resolve a spacing in map coordinates.
  arrays.points = {p.origin != Vec3d{} ? piece_array<double>("Points", 3, n, of_vectors(p.position))
                                       : piece_array<Real>("Points", 3, n, of_vectors(p.position))};
  arrays.cells = {piece_array<std::int32_t>("connectivity", 1, n, from(0)),
                  piece_array<std::int32_t>("offsets", 1, n, from(1)),
                  piece_array<std::uint8_t>("types", 1, n, [](std::size_t, int) { return 1; })};
  return arrays;
}

std::string xml_heading(const char* type, double time) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<!-- sphbench frame in pieces, format 1, time {} -->\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" header_type=\"UInt64\">\n",
      time, type, std::endian::native == std::endian::little ? "Little" : "Big");
}

void write_piece(const std::filesystem::path& path, const Particles& p, const PieceArrays& arrays) {
  std::string text =
      xml_heading("UnstructuredGrid", p.time) +
      fmt::format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{0}\" NumberOfCells=\"{0}\">\n",
                  p.size());
  const std::array groups{std::pair("PointData", &arrays.data), std::pair("Points", &arrays.points),
                          std::pair("Cells", &arrays.cells)};
  std::uint64_t offset = 0;
  for (const auto& [tag, group] : groups) {
    text += fmt::format("<{}>\n", tag);
    for (const PieceArray& array : *group) {
      text += fmt::format("  <DataArray {} format=\"appended\" offset=\"{}\"/>\n",
                          array.attributes(), offset);
      offset += sizeof(array.bytes) + array.bytes;
    }
    text += fmt::format("</{}>\n", tag);
  }
  OutputFile file(path);
  file.write(text + "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
  for (const auto& [tag, group] : groups) {
    for (const PieceArray& array : *group) {
      file.write({reinterpret_cast<const char*>(&array.bytes), sizeof(array.bytes)});
      array.write(file);
    }
  }
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

std::string piece_name(int rank) {
  return fmt::format("{}{:05}.vtu", piece_prefix, rank);
}

std::string index_text(const std::string& folder, const std::vector<int>& ranks, double time,
                       const PieceArrays& arrays) {
  std::string text = xml_heading("PUnstructuredGrid", time) +
                     "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData>\n";
  for (const PieceArray& array : arrays.data)
    text += fmt::format("  <PDataArray {}/>\n", array.attributes());
  text += fmt::format("</PPointData>\n<PPoints>\n  <PDataArray {}/>\n</PPoints>\n",
                      arrays.points[0].attributes());
  for (const int rank : ranks)
    text += fmt::format("<Piece Source=\"{}/{}\"/>\n", folder, piece_name(rank));
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace

void write_vtk_pieces(const std::filesystem::path& index, const Particles& particles,
                      bool double_precision) {
  Communicator& ranks = particles.ranks();
  const std::filesystem::path folder = index.parent_path() / index.stem();
  const PieceArrays arrays =
      double_precision ? piece_arrays<double>(particles) : piece_arrays<float>(particles);
  // The leader's piece stands for a frame without particles.
  const bool writes = particles.size() > 0 || ranks.leads();
  const std::vector<int> writers = ranks.gather(std::vector<int>(writes ? 1 : 0, ranks.rank()));
  ranks.on_leader([&] { prepare_folder(folder); });
  try {
    ranks.together([&] {
      require_shared_folder(folder, ranks.rank());
      if (writes) write_piece(folder / piece_name(ranks.rank()), particles, arrays);
    });
    ranks.on_leader([&] {
      write_file(index, index_text(folder.filename().string(), writers, particles.time, arrays));
    });
  } catch (const std::exception&) {
    if (ranks.leads()) remove_vtk_pieces(folder);
    throw;
  }
}

void remove_vtk_pieces(const std::filesystem::path& folder) {
  remove_folder_of(folder, piece_prefix, ".vtu");
}

}  // namespace sphbench
