#include "verification/judges/sphere_surface.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numbers>

#include "solvers/setup/initial_state.hpp"
#include "surface/mesher.hpp"
#include "surface/refinement.hpp"
#include "surface/samples.hpp"
#include "verification/judges/judge.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench {
namespace {

// docs/surfaces.md gives the reasons for these and for the limits.
constexpr std::size_t least_body_particles = 2000, drop_particles = 100;
constexpr double body_spacing = 0.05, ball_jitter = 0.2, drop_gap = 3;
constexpr double six_points_radius = 1.5 * std::numbers::sqrt2;
constexpr int six_points_steps = 4, drop_resolution = 4;
constexpr double off_sphere_limit = 0.001, inner_detected_limit = 0.002,
                 enclosed_volume_limit = 0.03;

/// Side by side, with `drop_gap` spacings between their nearest particles.
VectorField<double> two_drops(const Conventions& c) {
  const VectorField<double> drop = surface::ball_of(drop_particles, c);
  const auto [left, right] = std::minmax_element(drop.x.begin(), drop.x.end());
  const Vec3d shift{*right - *left + drop_gap * c.spacing, 0, 0};
  VectorField<double> both = drop;
  for (std::size_t i = 0; i < drop.size(); ++i) both.push_back(drop[i] + shift);
  return both;
}

/// The farthest that a place on the unit sphere is from every point, tried along a golden spiral.
double largest_gap(const surface::Points& points) {
  constexpr int places = 2000;
  double largest = 0;
  for (int k = 0; k < places; ++k) {
    const double z = 1 - (2 * k + 1.0) / places;
    const double angle = 2 * std::numbers::pi * std::numbers::phi * k;
    const double across = std::sqrt(1 - z * z);
    const Vec3d place{across * std::cos(angle), across * std::sin(angle), z};
    double nearest = 4;
    for (const Vec3d& x : points.position) nearest = std::min(nearest, dot(x - place, x - place));
    largest = std::max(largest, nearest);
  }
  return std::sqrt(largest);
}

void add_measurement(RunRecord& run, const std::string& name, double value, const char* unit) {
  run.measurements[name] = value;
  run.units[name] = unit;
}

void judge_six_points(const surface::Points& points, RunRecord& run) {
  double off_sphere = 0;
  for (const Vec3d& x : points.position) {
    const double error = std::abs(length(x) - 1);
    if (std::isnan(error) || error > off_sphere) off_sphere = error;
  }
  run.checks.push_back({"six-points-off-sphere", off_sphere, off_sphere_limit, "fraction"});
  run.checks.push_back({"six-points-gap", largest_gap(points) / points.radius, 1, "radii"});
  add_measurement(run, "six-points-refined", static_cast<double>(points.size()), "points");
}

void judge_detection(const SphereSurfaces& s, RunRecord& run) {
  const VectorField<double>& ball = s.bodies[1].particles;
  const double volume = static_cast<double>(ball.size()) * s.conventions.cell_volume();
  const double radius = std::cbrt(volume / (4 * std::numbers::pi / 3));
  std::vector<bool> detected(ball.size());
  for (const Index particle : s.detection.particle) detected[particle] = true;
  double missed = 0;
  double inner = 0;
  double inner_detected = 0;
  for (std::size_t i = 0; i < ball.size(); ++i) {
    const double depth = radius - length(ball[i]);
    missed += !detected[i] && depth < s.conventions.spacing / 4 ? 1 : 0;
    if (depth <= s.conventions.support) continue;
    ++inner;
    inner_detected += detected[i] ? 1 : 0;
  }
  run.checks.push_back({"outer-particles-missed", missed, 0, ""});
  run.checks.push_back(
      Check{"inner-particles-detected", inner_detected / inner, inner_detected_limit, "fraction"}
          .as_guard());
  add_measurement(run, "surface-particles", static_cast<double>(s.detection.particle.size()), "");
}

void judge_meshes(const SphereSurfaces& s, RunRecord& run) {
  std::size_t unpaired = surface::count_unpaired_edges(s.drops_corrected) +
                         surface::count_unpaired_edges(s.drops_uncorrected);
  for (const SphereSurfaces::Body& body : s.bodies) {
    unpaired += surface::count_unpaired_edges(body.mesh);
    const double nominal = static_cast<double>(body.particles.size()) * s.conventions.cell_volume();
    const double error = surface::enclosed_volume(body.mesh) / nominal - 1;
    run.checks.push_back(
        {body.name + "-volume", std::abs(error), enclosed_volume_limit, "fraction"});
  }
  run.checks.push_back({"unpaired-edges", static_cast<double>(unpaired), 0, ""});

  const auto blobs = [](const surface::Mesh& mesh) {
    return static_cast<double>(surface::count_pieces(mesh)) - 2;
  };
  run.checks.push_back({"corrected-blobs", std::abs(blobs(s.drops_corrected)), 0, ""});
  run.checks.push_back(
      {"uncorrected-blob-missing", blobs(s.drops_uncorrected) > 0 ? 0.0 : 1.0, 0, ""});
  add_measurement(run, "uncorrected-blobs", blobs(s.drops_uncorrected), "");
}

class SphereSurface final : public Judge {
 public:
  SphereSurface() : Judge({.examines = true}) {}

  RunRecord examine(std::size_t particles, const Backend& backend, int threads) const override {
    return examine_sphere_surface(particles, backend, threads);
  }
};

}  // namespace

SphereSurfaces build_sphere_surfaces(std::size_t particles, const Backend& backend, int threads) {
  particles = std::max(particles, least_body_particles);
  require_memory_for(static_cast<double>(particles));
  Team team(threads);
  SphereSurfaces s;
  const Conventions& c = s.conventions = Conventions::for_spacing(body_spacing);
  s.six_refined = surface::refine(surface::six_points(six_points_radius), {six_points_steps});
  const auto side = static_cast<int>(std::lround(std::cbrt(static_cast<double>(particles))));
  s.bodies = {{"ball", surface::ball_of(particles, c), {}},
              {"disordered-ball", surface::ball_of(particles, c, ball_jitter), {}},
              {"box", surface::box_of({side, side, side}, c), {}}};
  for (SphereSurfaces::Body& body : s.bodies) body.mesh = surface::mesh_of(body.particles, c, team);
  s.detection = surface::detect(s.bodies[1].particles, c, backend, team);
  const VectorField<double> drops = two_drops(c);
  s.drops_corrected = surface::mesh_of(drops, c, team, {drop_resolution});
  s.drops_uncorrected =
      surface::mesh_of(drops, c, team, {drop_resolution, surface::Form::uncorrected});
  return s;
}

void judge_sphere_surfaces(const SphereSurfaces& surfaces, RunRecord& run) {
  judge_six_points(surfaces.six_refined, run);
  judge_detection(surfaces, run);
  judge_meshes(surfaces, run);
}

RunRecord examine_sphere_surface(std::size_t particles, const Backend& backend, int threads) {
  const auto start = std::chrono::steady_clock::now();
  const SphereSurfaces surfaces = build_sphere_surfaces(particles, backend, threads);
  RunRecord run;
  run.seconds.total =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  run.scene = "sphere-surface";
  run.backend = backend.name;
  run.threads = threads;
  run.particles = surfaces.bodies[0].particles.size();
  run.spacing = surfaces.conventions.spacing;
  judge_sphere_surfaces(surfaces, run);
  run.solver = "none";
  Particles ball;
  ball.position = surfaces.bodies[1].particles;
  const double reach =
      *std::max_element(ball.position.x.begin(), ball.position.x.end()) + run.spacing;
  run.surfaces = {view_surface(ball, surfaces.conventions,
                               {{-reach, -reach, -reach}, {reach, reach, reach}}, threads)};
  return run;
}

const Judge& sphere_surface_judge() {
  static const SphereSurface judge{};
  return judge;
}

}  // namespace sphbench
