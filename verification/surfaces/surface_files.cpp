#include "verification/surfaces/surface_files.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <unordered_set>

#include "io/frames/png.hpp"
#include "io/outputs/earlier_results.hpp"
#include "io/outputs/output_file.hpp"
#include "io/text/base64.hpp"
#include "kernels/base/mat3.hpp"
#include "solvers/setup/initial_state.hpp"
#include "surface/mesher.hpp"
#include "surface/ray_caster.hpp"
#include "surface/spacing.hpp"
#include "verification/probes/measures.hpp"
#include "verification/probes/plane.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

// The estimated spacing over the given one. A diameter taken for the radius gives 0.5 to 0.55, and
// from 2 on no particle has a neighbour.
constexpr double refused_below = 0.6, odd_below = 0.8, odd_above = 1.5, refused_above = 1.9;
// A particle this many times the middle half's extent from it would shrink the fluid to a dot.
constexpr double stray_distance = 10;
constexpr std::size_t frame_digits = 6;

/// A whole number of the mesher's blocks from zero, so that its grid lies where it would have.
Vec3d grid_origin(const ParticleTable& table, double spacing) {
  const double block = surface::SampledField::block_spacings * spacing;
  Vec3d origin = local_origin(table.position());
  for (int axis = 0; axis < 3; ++axis) origin[axis] = block * std::round(origin[axis] / block);
  return origin;
}

struct Frame {
  Frame(ParticleTable particles, const Vec3d& origin, const Conventions& c)
      : table(std::move(particles)),
        position(measured_from(origin, table.position())),
        plane(table, position, c.dim, c.spacing) {
    require_memory_for(static_cast<double>(table.size()));
    plane_offset = origin + (position[0] - plane.leave(plane.enter(position[0])));
    position = plane.enter(std::move(position));
  }

  /// Back to the file's own axes.
  std::span<const Vec3d> restored(std::span<Vec3d> points) const {
    for (Vec3d& x : points) x = plane.leave(x) + plane_offset;
    return points;
  }

  ParticleTable table;
  VectorField<double> position;
  Plane plane;
  Vec3d plane_offset;
};

void judge_radius(const Frame& frame, const SurfaceRequest& request) {
  const Conventions& c = request.conventions;
  const std::optional<double> spacing = surface::estimate_spacing(frame.position, c.dim);
  const std::string& source = frame.table.source;
  if (spacing == 0.0)
    throw InputError(source + ": most particles share their position with others");
  if (const auto flat = flatness_warning(frame.table, c.spacing); flat && c.dim == 3) {
    request.on_warning(*flat);
    return;
  }
  if (!spacing) return;
  const double ratio = *spacing / c.spacing;
  if (ratio >= odd_below && ratio <= odd_above) return;
  const std::string message = fmt::format(
      "{}: the particles are about {:.2g} m apart, so --radius should be near {:.2g}, not {}",
      source, *spacing, *spacing / 2, c.spacing / 2);
  if (ratio < refused_below || ratio > refused_above) throw InputError(message);
  request.on_warning(message);
}

/// Around the particles' surface, without strays.
Box box_to_show(const VectorField<double>& position, const Conventions& c) {
  Box middle;
  int axis = 0;
  for (const Field<double>* values : {&position.x, &position.y, &position.z}) {
    middle.low[axis] = percentile({values->begin(), values->end()}, 0.25);
    middle.high[axis++] = percentile({values->begin(), values->end()}, 0.75);
  }
  const Vec3d ones{1, 1, 1};
  const Vec3d reach = stray_distance * (length(middle.size()) + c.spacing) * ones;
  const Box allowed{middle.low - reach, middle.high + reach};
  Box box = middle;
  for (std::size_t i = 0; i < position.size(); ++i) {
    if (allowed.contains(position[i])) box.include(position[i]);
  }
  return {box.low - c.spacing * ones, box.high + c.spacing * ones};
}

/// The rotation from a frame's axes to the picture's, in which y is up.
Mat3d upright(const Plane& plane, const SurfaceRequest& request) {
  if (request.conventions.dim == 3) {
    const Vec3d up = request.up.value_or(Vec3d{0, 1, 0});
    const Vec3d right = up.x == 0 ? Vec3d{1, 0, 0} : Vec3d{0, -up.x, 0};
    return {right, up, cross(right, up)};
  }
  const bool has_z = plane.enter(Vec3d{0, 0, 1}) != Vec3d{};
  const Vec3d up = plane.enter(request.up.value_or(has_z ? Vec3d{0, 0, 1} : Vec3d{0, 1, 0}));
  if (up == Vec3d{}) throw InputError("--up names the axis along which the particles are flat");
  const Vec3d right{std::abs(up.y), std::abs(up.x), 0};
  return {right, up, cross(right, up)};
}

bool is_numbered_output(const fs::path& file) {
  const std::string stem = file.stem().string();
  const std::size_t number = stem.find('_') + 1;
  const std::string kind = stem.substr(0, number) + file.extension().string();
  return (kind == "points_.ply" || kind == "mesh_.ply" || kind == "mesh_.obj" ||
          kind == "surface_.png") &&
         stem.size() == number + frame_digits &&
         stem.find_first_not_of("0123456789", number) == std::string::npos;
}

class SurfaceWriter {
 public:
  explicit SurfaceWriter(const SurfaceRequest& request)
      : request_(request),
        source_(request.in, request.columns, request.set, request.on_warning),
        is_film_(!request.frame && (fs::is_directory(request.in) || source_.frame_count() > 1)),
        folder_(is_film_ ? request.out / "surfaces" : request.out),
        team_(request.threads) {}

  WrittenSurfaces run() {
    refuse_overwriting();
    std::optional<Frame> frame;
    const std::size_t first = is_film_ ? 0 : source_.choose(request_.frame);
    for (std::size_t k = first; k < (is_film_ ? source_.frame_count() : first + 1); ++k) {
      survey(k, frame);
    }
    if (!frame) throw InputError(source_.full_name() + ": it holds no particles");
    if (is_film_ && shown_.size() < source_.frame_count()) {
      request_.on_warning(
          fmt::format("{}: there are no particles in {} of its frames, so no surface",
                      source_.full_name(), source_.frame_count() - shown_.size()));
    }
    prepare_folder(folder_);
    for (std::size_t done = 0; done < shown_.size(); ++done) {
      if (shown_.size() > 1)
        frame.emplace(source_.read(shown_[done]), origin_, request_.conventions);
      if (frame) process(*frame, shown_[done]);
      request_.on_progress(static_cast<double>(done + 1) / static_cast<double>(shown_.size()));
    }
    return {finished_record(), is_film_};
  }

 private:
  /// One box for all frames, so that their pictures share a view. An inflow's first may be empty.
  void survey(std::size_t k, std::optional<Frame>& frame) {
    ParticleTable table = source_.read(k);
    if (table.size() == 0) return;
    const bool is_first = shown_.empty();
    shown_.push_back(k);
    if (is_first) origin_ = grid_origin(table, request_.conventions.spacing);
    const Frame& read = frame.emplace(std::move(table), origin_, request_.conventions);
    if (is_first) judge_radius(read, request_);
    const Mat3d turn = upright(read.plane, request_);
    const Box box = box_to_show(read.position, request_.conventions);
    if (is_first) box_ = {turn * box.low, turn * box.low};
    for (const Vec3d& corner : {box.low, box.high}) box_.include(turn * corner);
  }

  fs::path output(std::string_view name, std::size_t frame, std::string_view extension) const {
    const std::string number = is_film_ ? fmt::format("_{:0{}}", frame, frame_digits) : "";
    return folder_ / fmt::format("{}{}.{}", name, number, extension);
  }

  void refuse_overwriting() const {
    for (const fs::path& target : {folder_, output("points", 0, "ply"), output("mesh", 0, "ply")}) {
      refuse_to_replace(request_.in, target);
      if (!is_film_) refuse_to_replace(source_.file_of(source_.choose(request_.frame)), target);
    }
  }

  /// An earlier run's frames would otherwise mix with these.
  void prepare_output() const {
    set_aside_results(request_.out);
    if (!is_film_) {
      set_aside(output("surface", 0, "png"));
      set_aside(output("mesh", 0, name_of(mesh_format_names, request_.format)));
      return;
    }
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
      if (is_numbered_output(entry.path())) fs::remove(entry.path());
    }
  }

  template <class Work>
  auto timed(const std::string& phase, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    auto result = work();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    record_.measurements["time-to-" + phase] += taken.count();
    record_.units["time-to-" + phase] = "s";
    record_.seconds.total += taken.count();
    return result;
  }

  /// The record keeps the last frame's value, and its charts every frame's.
  void measure(const std::string& name, double value, const std::string& unit) {
    record_.measurements[name] = value;
    record_.units[name] = unit;
    history_[name].push_back(value);
  }
  void count(const std::string& name, std::size_t value) {
    measure(name, static_cast<double>(value), "");
  }

  void process(const Frame& frame, std::size_t k) {
    record_.particles = frame.table.size();
    count("frame", k);
    try {
      write_points(frame, k);
      write_mesh_and_picture(frame, k);
    } catch (const ParticleError& error) {
      throw InputError(frame.table.place(error.index()) + ": " + error.what());
    } catch (const InputError& error) {
      throw InputError(frame.table.source + ": " + error.what());
    }
  }

  void write_points(const Frame& frame, std::size_t k) {
    std::vector<bool> was_surface(frame.table.size());
    for (std::size_t i = 0; i < was_surface.size(); ++i) {
      was_surface[i] = surface_ids_.contains(frame.table.id[i]);
    }
    surface::Detection found = timed("detect", [&] {
      return surface::detect(frame.position, request_.conventions, request_.backend, team_,
                             was_surface, request_.thresholds);
    });
    surface_ids_.clear();
    for (const Index particle : found.particle) surface_ids_.insert(frame.table.id[particle]);
    count("surface-particles", found.particle.size());
    count("isolated-particles", found.isolated);
    if (is_film_) count("kept-by-lower-threshold", found.retained);

    surface::Points points = timed(
        "refine", [&] { return surface::refine(std::move(found.points), request_.refinement); });
    count("refined-points", points.size());
    for (Vec3<float>& n : points.normal) n = frame.plane.leave(n.as<double>()).as<float>();
    if (k == shown_[0]) prepare_output();
    write_oriented_points(output("points", k, "ply"), frame.restored(points.position),
                          points.normal);
  }

  void write_mesh_and_picture(const Frame& frame, std::size_t k) {
    const Conventions& c = request_.conventions;
    surface::Mesh mesh =
        timed("mesh", [&] { return surface::mesh_of(frame.position, c, team_, request_.mesh); });
    if (mesh.triangles.empty()) {
      request_.on_warning(
          frame.table.source +
          ": the mesh is empty, as no grid node is in the fluid; raise --resolution");
    }
    unpaired_edges_ += surface::count_unpaired_edges(mesh);
    const double volume = surface::enclosed_volume(mesh);
    count("triangles", mesh.triangles.size());
    count("pieces", surface::count_pieces(mesh));
    measure(c.dim == 3 ? "enclosed-volume" : "enclosed-area", volume, c.dim == 3 ? "m^3" : "m^2");
    measure("enclosed-over-nominal",
            volume / (static_cast<double>(frame.table.size()) * c.cell_volume()), "fraction");

    const Mat3d turn = upright(frame.plane, request_);
    for (Vec3d& x : mesh.vertices) x = turn * x;
    const surface::Image image = timed("cast-rays", [&] {
      return surface::cast_rays(mesh, {box_.low, box_.high, request_.width, request_.height},
                                team_);
    });
    for (Vec3d& x : mesh.vertices) x = x.x * turn.x + x.y * turn.y + x.z * turn.z;
    const std::string png = encode_png(image.width, image.height, image.rgb);
    write_file(output("surface", k, "png"), png);
    // The report shows the last picture, unless it would swamp the record.
    record_.surfaces = {{0, NAN, png.size() < (1U << 20) ? base64(png) : ""}};
    write_mesh(output("mesh", k, name_of(mesh_format_names, request_.format)), request_.format,
               frame.restored(mesh.vertices), mesh.triangles);
  }

  RunRecord finished_record() {
    record_.scene = request_.in.string();
    record_.solver = request_.mesh.form == surface::Form::corrected ? "corrected" : "uncorrected";
    record_.backend = request_.backend.name;
    record_.threads = request_.threads;
    record_.dim = request_.conventions.dim;
    record_.spacing = request_.conventions.spacing;
    record_.steps = shown_.size();
    record_.density_error = {NAN, NAN, NAN};
    record_.checks = {{"unpaired-edges", static_cast<double>(unpaired_edges_), 0, ""}};
    if (!is_film_) {
      record_.measurements.erase("frame");
      record_.units.erase("frame");
      return record_;
    }
    const auto line = [&](const std::string& name, const char* style) {
      return Line{name, "", style, history_["frame"], history_[name]};
    };
    record_.charts = {{"Enclosed by the mesh", "frame", "over the particles' own volume"},
                      {"Surface particles", "frame", "particles"}};
    record_.charts[0].lines = {line("enclosed-over-nominal", "both")};
    record_.charts[1].lines = {line("surface-particles", "both"),
                               line("kept-by-lower-threshold", "dashes")};
    return record_;
  }

  const SurfaceRequest& request_;
  ParticleSource source_;
  bool is_film_;
  /// The frames that hold particles.
  std::vector<std::size_t> shown_;
  fs::path folder_;
  Team team_;
  Vec3d origin_;
  /// In the picture's axes.
  Box box_;
  std::unordered_set<std::int64_t> surface_ids_;
  std::size_t unpaired_edges_ = 0;
  Series history_;
  RunRecord record_;
};

}  // namespace

WrittenSurfaces write_surfaces(const SurfaceRequest& request) {
  return SurfaceWriter(request).run();
}

}  // namespace sphbench
