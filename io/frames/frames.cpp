#include "io/frames/frames.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "io/frames/particle_csv.hpp"
#include "io/frames/vtk.hpp"
#include "io/frames/vtk_pieces.hpp"
#include "io/outputs/output_file.hpp"

namespace sphbench {
namespace {

constexpr std::string_view frame_prefix = "frame_";
constexpr std::size_t step_digits = 9;

bool is_frame_stem(const std::string& stem) {
  return stem.starts_with(frame_prefix) && stem.size() == frame_prefix.size() + step_digits &&
         stem.find_first_not_of("0123456789", frame_prefix.size()) == std::string::npos;
}

bool is_frame(const std::filesystem::path& path) {
  const auto ends_it = [&](const char* extension) {
    return path.extension() == std::string(".") + extension;
  };
  return std::ranges::any_of(frame_extensions, ends_it) && is_frame_stem(path.stem().string());
}

std::string stem_at(double step) {
  return fmt::format("{}{:0{}.0f}", frame_prefix, step, step_digits);
}

void write_csv(const std::filesystem::path& path, const Particles& p) {
  std::vector<std::int64_t> id(p.size());
  std::iota(id.begin(), id.end(), 0);
  std::vector<CsvColumn> columns{{"x", &p.position.x},    {"y", &p.position.y},
                                 {"z", &p.position.z},    {"vx", &p.velocity.x},
                                 {"vy", &p.velocity.y},   {"vz", &p.velocity.z},
                                 {"density", &p.density}, {"pressure", &p.pressure}};
  for (const NamedField& field : p.others) columns.push_back({field.name, &field.values});
  write_particle_csv(path, id, columns);
}

/// One row for each body.
void write_poses(const std::filesystem::path& path, const std::vector<BodyState>& bodies) {
  constexpr std::array names{"x",   "y",   "z",   "vx",  "vy",  "vz",  "spin_x", "spin_y", "spin_z",
                             "rxx", "rxy", "rxz", "ryx", "ryy", "ryz", "rzx",    "rzy",    "rzz"};
  std::array<Field<double>, names.size()> values;
  for (const BodyState& body : bodies) {
    auto* column = values.data();
    for (const Vec3d& v : {body.centre, body.velocity, body.spin, body.rotation.x, body.rotation.y,
                           body.rotation.z}) {
      for (int axis = 0; axis < 3; ++axis) (column++)->push_back(v[axis]);
    }
  }
  std::vector<CsvColumn> columns;
  for (std::size_t k = 0; k < names.size(); ++k) columns.push_back({names[k], &values[k]});
  std::vector<std::int64_t> id(bodies.size());
  std::iota(id.begin(), id.end(), 0);
  write_particle_csv(path, id, columns);
}

}  // namespace

std::filesystem::path series_path(const std::filesystem::path& folder, std::string_view extension) {
  return fmt::format("{}.{}.series", folder.string(), extension);
}

void FrameWriter::spare(const std::filesystem::path& input) const {
  const std::filesystem::path name = std::filesystem::weakly_canonical(input).filename();
  if (is_frame(name)) refuse_to_replace(input, out_ / "frames" / name);
}

void FrameWriter::keep(const Archive& archive) {
  archive.array("steps", steps_);
  archive.array("times", times_, steps_.size());
  if (archive.has("in-pieces")) archive("in-pieces", is_in_pieces_);
}

void FrameWriter::remove_earlier_frames() const {
  std::set<std::filesystem::path> own;
  for (const double step : steps_) own.insert(stem_at(step));
  for (const char* folder : {"frames", "bodies"}) {
    for (const char* extension : frame_extensions)
      std::filesystem::remove(series_path(out_ / folder, extension));
    if (!std::filesystem::is_directory(out_ / folder)) continue;
    for (const auto& entry : std::filesystem::directory_iterator(out_ / folder)) {
      if (own.contains(entry.path().stem())) continue;
      if (is_frame(entry.path())) std::filesystem::remove(entry.path());
      if (is_frame_stem(entry.path().filename().string())) remove_vtk_pieces(entry.path());
    }
  }
}

void FrameWriter::write(const Particles& particles, std::size_t step) {
  Communicator& ranks = particles.ranks();
  if (!std::exchange(has_started_, true)) {
    ranks.on_leader([&] {
      prepare_folder(out_ / "frames");
      if (has_bodies()) prepare_folder(out_ / "bodies");
      remove_earlier_frames();
    });
  }
  const std::string stem = stem_at(static_cast<double>(step));
  const std::string name = stem + '.' + name_of(frame_format_names, format_);
  is_in_pieces_ = is_in_pieces_ || !ranks.is_alone();
  if (format_ == FrameFormat::csv) {
    write_csv(out_ / "frames" / name, particles);
    if (has_bodies()) write_poses(out_ / "bodies" / name, particles.bodies);
  } else {
    if (is_in_pieces_) {
      write_vtk_pieces(out_ / "frames" / (stem + ".pvtu"), particles, double_precision_);
    } else {
      write_vtk(out_ / "frames" / name, particles, double_precision_);
    }
    if (has_bodies())
      ranks.on_leader([&] { write_bodies_vtk(out_ / "bodies" / name, *initial_, particles); });
  }
  steps_.push_back(static_cast<double>(step));
  times_.push_back(particles.time);
}

void FrameWriter::finish() const {
  if (steps_.empty()) return;
  const auto write_series = [&](const char* folder, const std::string& extension,
                                bool even_if_empty) {
    std::vector<std::string> entries;
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const std::string name = stem_at(steps_[k]) + '.' + extension;
      // Frames from before a checkpoint may have been taken away.
      if (std::error_code unknown; !std::filesystem::exists(out_ / folder / name, unknown))
        continue;
      entries.push_back(
          fmt::format(R"(  {{"name": "{}/{}", "time": {}}})", folder, name, times_[k]));
    }
    if (entries.empty() && !even_if_empty) return;
    write_file(series_path(out_ / folder, extension),
               fmt::format("{{\"file-series-version\": \"1.0\", \"files\": [\n{}\n]}}\n",
                           fmt::join(entries, ",\n")));
  };
  write_series("frames", name_of(frame_format_names, format_), !is_in_pieces_);
  if (is_in_pieces_) write_series("frames", "pvtu", true);
  if (has_bodies()) write_series("bodies", name_of(frame_format_names, format_), true);
}

}  // namespace sphbench
