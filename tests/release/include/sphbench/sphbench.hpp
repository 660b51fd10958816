// sphbench as a library: build a scene, step a solver, read its fields, run its checks.
// Units are SI, and gravity is along -y.
#ifndef SPHBENCH_SPHBENCH_HPP
#define SPHBENCH_SPHBENCH_HPP

#include <array>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#define SPHBENCH_API __attribute__((visibility("default")))

namespace sphbench::api {

using Vector = std::array<double, 3>;

/// A name, a file or a value is at fault. The message names the cause and the place.
class SPHBENCH_API BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The simulation went unstable. The message names the step and the cause.
class SPHBENCH_API BlewUp : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

SPHBENCH_API std::string version();
/// Those that this processor runs, slowest first.
SPHBENCH_API std::vector<std::string> backends();
SPHBENCH_API std::vector<std::string> solvers();
SPHBENCH_API std::vector<std::string> scenes();

/// How to solve. What is left empty or 0 is the scene's choice, or else the solver's default.
struct Settings {
  std::string solver{};
  /// "jacobi", "accelerated" or "cg"
  std::string pressure_solve{};
  /// The compression to allow, as a fraction.
  double eta = 0;
  /// A fixed step in place of the adaptive one.
  double dt = 0;
  /// By default the fastest, on all cores. Results do not depend on the thread count.
  std::string backend{};
  int threads = 0;
};

struct Check {
  std::string name;
  /// NaN if it could not be measured, which fails.
  double value, limit;
  std::string unit;
  bool passed;
};

/// A set-up with its checks. It never changes, and copies share it.
class SPHBENCH_API Scene {
 public:
  /// A built-in scene's name, or the path of a scene file in our format or SPlisHSPlasH's.
  static Scene load(const std::string& name_or_path);
  /// The text of a scene file. Meshes are looked for in `folder`.
  static Scene from_json(const std::string& text, const std::string& folder = ".");
  /// A box of water in the corner of a closed tank. With a z of 0 it is 2D.
  static Scene dam(const Vector& water, const Vector& tank, double spacing);

  /// At the nearest count that the scene allows.
  Scene with_particles(std::size_t count) const;
  Scene with_case(const std::string& name) const;

  double spacing() const;
  double duration() const;
  /// Runs it to its end, and applies the checks that need no other run. A blow-up fails a check.
  std::vector<Check> check(const Settings& settings = {}) const;

 private:
  friend class Simulation;
  struct Data;
  explicit Scene(std::shared_ptr<const Data> data);
  std::shared_ptr<const Data> data_;
};

/// A copy of the fluid. The index is the particle's id, which never changes.
struct Fields {
  std::vector<Vector> position, velocity;
  std::vector<double> density, pressure;
};

/// One thread at a time may use it. Separate simulations share nothing.
class SPHBENCH_API Simulation {
 public:
  explicit Simulation(const Scene& scene, const Settings& settings = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Returns the step's length. After BlewUp, it throws that again.
  double step();
  double time() const;
  std::size_t steps() const;
  /// The mean of max(density / rest density - 1, 0).
  double compression() const;
  Fields fields() const;
  /// What the scene's file or its filling gave cause for.
  const std::vector<std::string>& warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sphbench::api

#endif
