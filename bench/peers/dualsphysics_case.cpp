#include "bench/peers/dualsphysics_case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "io/particles/particle_table.hpp"

namespace sphbench {
namespace {

constexpr double fluid_type = 3;

/// Its 2D cases lie in the plane of x and z.
Vec3d with_y_up(const Vec3d& v, int dim) {
  return {v.x, v.z, dim == 3 ? -v.y : 0};
}

/// The log's `Name="Word"`.
bool is_set_to(const PeerLog& log, const std::string& name, const std::string& word) {
  return log.text('\n' + name + "=\"").value_or("").starts_with(word);
}

void refuse_what_we_lack(const std::filesystem::path& case_file, const PeerLog& log) {
  const char* part = nullptr;
  if (log.required("\nCaseNmoving=") > 0) part = "moving walls";
  if (log.required("\nCaseNfloat=") > 0) part = "floating bodies";
  if (!is_set_to(log, "PeriodicActive", "None")) part = "periodic sides";
  if (log.text("InOut configuration")) part = "an inlet or an outlet";
  if (part == nullptr) return;
  throw InputError(fmt::format("{} has {}; `peer` takes a case of fluid and fixed walls only",
                               case_file.string(), part));
}

Vec3d gravity_in(const PeerLog& log) {
  std::istringstream text(log.text("\nGravity=(").value_or(""));
  Vec3d gravity;
  char comma = 0;
  if (!(text >> gravity.x >> comma >> gravity.y >> comma >> gravity.z))
    throw std::runtime_error("DualSPHysics printed no gravity");
  return gravity;
}

Scene scene_in(const PeerLog& log) {
  Scene scene;
  scene.conventions = {
      .dim = log.text("**2D-Simulation") ? 2 : 3,
      .spacing = log.required("\nDp="),
      .support = log.required("\nKernelSize="),
      .rest_density = log.required("\nRhopZero="),
      .mass = log.required("\nMassFluid="),
      .kernel = is_set_to(log, "Kernel", "Cubic") ? KernelKind::cubic : KernelKind::wendland};
  scene.gravity = with_y_up(gravity_in(log), scene.conventions.dim);
  // The artificial viscosity then has the case's speed of sound.
  scene.flow_speed = log.required("\nCs0=") / 10;
  scene.viscosity = {is_set_to(log, "Viscosity", "Artificial") ? ViscosityModel::artificial
                                                               : ViscosityModel::morris,
                     log.required("\n  Visco=")};
  scene.duration = log.required("\nTimeMax=");
  scene.hydrostatic_start = true;
  return scene;
}

SolverSettings settings_in(const PeerLog& log) {
  SolverSettings settings;
  settings.solver = "wcsph";
  settings.density_form = DensityForm::continuity;
  settings.stiffness = log.required("\nCteB=");
  settings.tait_exponent = static_cast<int>(std::lround(log.required("\nGamma=")));
  settings.density_diffusion = log.number("\n  DensityDiffusionValue=").value_or(0);
  return settings;
}

/// The peer then does more in a step than we do.
std::vector<std::string> extras_in(const PeerLog& log) {
  std::vector<std::string> extras;
  if (!is_set_to(log, "StepAlgorithm", "Verlet")) extras.emplace_back("two forces a step");
  if (!is_set_to(log, "Boundary", "DBC")) extras.emplace_back("extrapolated walls");
  if (!is_set_to(log, "Shifting", "None")) extras.emplace_back("shifting");
  if (is_set_to(log, "Viscosity", "Laminar+SPS")) extras.emplace_back("a model of turbulence");
  return extras;
}

}  // namespace

DualsphysicsFrame::DualsphysicsFrame(const std::filesystem::path& vtk_file, int dim) {
  const ParticleTable table = read_particles(
      vtk_file,
      Columns({Quantity::vx, Quantity::vy, Quantity::vz, Quantity::density, Quantity::type}));
  const auto& types = table.values.of(Quantity::type);
  const auto& densities = table.values.of(Quantity::density);
  if (!types || !densities) throw std::runtime_error("the peer's frames lack Type or Rho");
  const VectorField<double> x = table.position();
  const VectorField<double> v = table.vectors(Quantity::vx);
  for (std::size_t i = 0; i < table.size(); ++i) {
    const bool is_fluid = (*types)[i] == fluid_type;
    (is_fluid ? position : walls).push_back(with_y_up(x[i], dim));
    if (!is_fluid) continue;
    velocity.push_back(with_y_up(v[i], dim));
    density.push_back((*densities)[i]);
  }
}

DualsphysicsCase translate_case(const std::filesystem::path& case_file, const PeerLog& log,
                                const std::filesystem::path& first_frame) {
  refuse_what_we_lack(case_file, log);
  DualsphysicsCase made{scene_in(log), settings_in(log), {}};
  made.scene.name = case_file.stem().string();
  const Conventions& c = made.scene.conventions;
  const DualsphysicsFrame frame(first_frame, c.dim);
  InitialState& initial = made.initial;
  initial.position = frame.position;
  initial.velocity = frame.velocity;
  initial.boundary = frame.walls;
  initial.boundary_solid.resize(frame.walls.size(), no_solid);
  for (const double density : frame.density) {
    const double ratio = std::pow(density / c.rest_density, made.settings.tait_exponent);
    initial.pressure.push_back(std::max(made.settings.stiffness.value_or(0) * (ratio - 1), 0.0));
  }
  if (const std::vector<std::string> extras = extras_in(log); !extras.empty()) {
    initial.warnings.push_back(
        fmt::format("{} asks for {}, which our run lacks, so the speed-up is too high",
                    case_file.string(), fmt::join(extras, " and ")));
  }
  return made;
}

}  // namespace sphbench
