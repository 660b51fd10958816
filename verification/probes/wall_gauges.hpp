#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solvers/options/settings.hpp"
#include "solvers/state/archive.hpp"
#include "verification/probes/measures.hpp"
#include "verification/probes/solid_load.hpp"
#include "verification/probes/wall_sensor.hpp"

namespace sphbench {

/// Reads the probes of force and torque, and those of pressure that lie on a wall. Each gives the
/// impulse since the last reading over the time since then, so no impact falls between samples.
class WallGauges {
 public:
  /// Takes those of the probes that it reads. Unless it is empty() then, the run must record loads.
  /// Throws InputError for a force or torque on walls that do not record all of theirs.
  WallGauges(const std::vector<Probe>& probes, const Scene& scene, const SolverSettings& settings,
             const InitialState& initial);

  bool empty() const { return loads_.empty() && sensors_.empty(); }
  /// Whether follow() is needed after each step, since arms or normals change.
  bool turns_with_a_body() const;

  /// With the state at time zero. Throws InputError for a region that holds no wall.
  void start(const Particles& particles);
  void follow(const Particles& particles);
  /// 0 if no time has passed.
  Sample read(const Particles& particles);
  /// Loading takes the place of start().
  void keep(const Archive& archive, const Particles& now);

 private:
  void attach(const Field<Index>& solid);

  const InitialState& initial_;
  std::vector<SolidLoad> loads_;
  std::vector<WallSensor> sensors_;
  /// Of each wall particle. The impulse and the poses are those of the last follow().
  VectorField<double> first_position_, impulse_;
  std::vector<BodyState> poses_;
  /// The time integral of each load, and then of each sensor, since `read_at_`.
  std::vector<double> sums_;
  double read_at_ = 0;
};

}  // namespace sphbench
