#include "io/frames/vtk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "io/outputs/output_file.hpp"

namespace sphbench {
namespace {

constexpr int vertex_cell = 1, triangle_cell = 5;

/// A text line, then `count` big-endian values, as the legacy format demands.
template <class T, class Value>
void write_section(OutputFile& file, const std::string& heading, std::size_t count,
                   const Value& value) {
  std::string bytes = heading + '\n';
  for (std::size_t i = 0; i < count; ++i) {
    auto word = std::bit_cast<std::array<char, sizeof(T)>>(static_cast<T>(value(i)));
    if (std::endian::native == std::endian::little) std::reverse(word.begin(), word.end());
    bytes.append(word.data(), word.size());
    if (bytes.size() > 1 << 16) {
      file.write(bytes);
      bytes.clear();
    }
  }
  file.write(bytes + '\n');
}

auto components(const VectorField<double>& field) {
  return [&field](std::size_t k) { return field[k / 3][static_cast<int>(k % 3)]; };
}

void write_heading(OutputFile& file, std::string_view what, double time) {
  file.write(
      fmt::format("# vtk DataFile Version 3.0\nsphbench {}, format 1, time {}\nBINARY\n"
                  "DATASET UNSTRUCTURED_GRID\n",
                  what, time));
}

template <class Real>
void write_grid(OutputFile& file, const Particles& p, std::string_view type) {
  const std::size_t n = p.size();

  // Floats would not resolve a spacing in map coordinates.
  if (p.origin != Vec3d{}) {
    write_section<double>(file, fmt::format("POINTS {} double", n), 3 * n, components(p.position));
  } else {
    write_section<Real>(file, fmt::format("POINTS {} {}", n, type), 3 * n, components(p.position));
  }
  write_section<std::int32_t>(file, fmt::format("CELLS {} {}", n, 2 * n), 2 * n,
                              [](std::size_t k) { return k % 2 == 0 ? 1 : k / 2; });
  write_section<std::int32_t>(file, fmt::format("CELL_TYPES {}", n), n,
                              [](std::size_t /*i*/) { return vertex_cell; });
  file.write(fmt::format("POINT_DATA {}\nFIELD FieldData {}\n", n, 4 + p.others.size()));
  write_section<std::int32_t>(file, fmt::format("id 1 {} int", n), n,
                              [](std::size_t i) { return i; });
  write_section<Real>(file, fmt::format("velocity 3 {} {}", n, type), 3 * n,
                      components(p.velocity));
  write_section<Real>(file, fmt::format("density 1 {} {}", n, type), n,
                      [&](std::size_t i) { return p.density[i]; });
  write_section<Real>(file, fmt::format("pressure 1 {} {}", n, type), n,
                      [&](std::size_t i) { return p.pressure[i]; });
  for (const NamedField& field : p.others) {
    const auto value = [&](std::size_t i) { return field.values[i]; };
    if (field.is_whole) {
      write_section<std::int32_t>(file, fmt::format("{} 1 {} int", field.name, n), n, value);
    } else {
      write_section<Real>(file, fmt::format("{} 1 {} {}", field.name, n, type), n, value);
    }
  }
}

}  // namespace

void write_vtk(const std::filesystem::path& path, const Particles& particles,
               bool double_precision) {
  OutputFile file(path);
  write_heading(file, "frame", particles.time);
  if (double_precision) {
    write_grid<double>(file, particles, "double");
  } else {
    write_grid<float>(file, particles, "float");
  }
  file.commit();
}

void write_bodies_vtk(const std::filesystem::path& path, const InitialState& initial,
                      const Particles& particles) {
  VectorField<double> corners;
  VectorField<double> velocity;
  std::vector<std::size_t> owner;
  for (std::size_t b = 0; b < initial.bodies.size(); ++b) {
    const BodyState& pose = particles.bodies.at(b);
    for (const Triangle& triangle : initial.bodies[b].solid.triangles) {
      for (const Vec3d& corner : triangle) {
        const Vec3d x = pose.place_of(corner + initial.origin);
        corners.push_back(x);
        velocity.push_back(pose.velocity_at(x));
      }
      owner.push_back(b);
    }
  }
  const std::size_t n = owner.size();
  OutputFile file(path);
  write_heading(file, "bodies", particles.time);
  write_section<double>(file, fmt::format("POINTS {} double", 3 * n), 9 * n, components(corners));
  write_section<std::int32_t>(file, fmt::format("CELLS {} {}", n, 4 * n), 4 * n,
                              [](std::size_t k) { return k % 4 == 0 ? 3 : k - k / 4 - 1; });
  write_section<std::int32_t>(file, fmt::format("CELL_TYPES {}", n), n,
                              [](std::size_t /*i*/) { return triangle_cell; });
  file.write(fmt::format("POINT_DATA {}\nFIELD FieldData 2\n", 3 * n));
  write_section<std::int32_t>(file, fmt::format("body 1 {} int", 3 * n), 3 * n,
                              [&](std::size_t i) { return owner[i / 3]; });
  write_section<float>(file, fmt::format("velocity 3 {} float", 3 * n), 9 * n,
                       components(velocity));
  file.commit();
}

}  // namespace sphbench
