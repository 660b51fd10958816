#pragma once

#include <memory>
#include <vector>

#include "kernels/neighbourhood.hpp"
#include "solvers/state/particles.hpp"
#include "solvers/state/trace.hpp"
#include "solvers/stepping/phase_times.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {

template <class Real>
class Bodies;
template <class Real>
class Mixture;

/// The particle state in cell order, and the parts of a step that every solver shares. Between
/// steps, the neighbours and the density belong to the present positions.
template <class Real>
class Fluid {
 public:
  Fluid(const Scene& scene, const InitialState& initial, const Backend& backend, int threads);
  Fluid(const Fluid&) = delete;
  Fluid& operator=(const Fluid&) = delete;
  ~Fluid();

  std::size_t size() const { return position.size(); }

  template <class Pass>
  Tally run(const Pass& pass) {
    const Tally tally = neighbourhood_.run(pass);
    if (tracer) trace(pass, id, tracer);
    return tally;
  }
  /// For a result that no pass writes.
  void trace_field(const char* name, Field<Real>& field) {
    if (tracer) trace_values(name, field.data(), id, tracer);
  }

  /// Sorts, searches and sums the density. Returns the compression.
  Tally update_neighbourhoods();
  /// The compression that these densities mean.
  Tally compression_of(const Field<Real>& rho);
  /// Gives a solver's own field one value for each particle, now and whenever some are added.
  void keep_sized(Field<Real>& field, Real fill = 0);
  void keep_sized(VectorField<Real>& field);
  /// The same, and makes it follow the particles through each sort.
  void carry(Field<Real>& field, Real fill = 0);
  /// They get the next ids. update_neighbourhoods() must follow.
  void add_particles(std::span<const Vec3d> at, const Vec3d& v, std::size_t material);

  /// acceleration = gravity + viscosity + surface tension
  void compute_non_pressure_acceleration();
  /// acceleration = the pressure force per mass, for this pressure and density
  void compute_pressure_acceleration(const Field<Real>& p, const Field<Real>& rho) {
    run(PressureAcceleration<Real>{p.data(), rho.data(), acceleration.write()});
    if (mixture || bodies) share_pressure_force(p, rho);
  }
  /// Follows a pressure pass that took all masses as equal and all walls as fixed.
  void share_pressure_force(const Field<Real>& p, const Field<Real>& rho);
  /// IISPH's a_ii.
  void compute_diagonal(const Field<Real>& rho, Real dt, Field<Real>& diagonal);
  /// advected = rho + dt D rho / Dt, at the present velocities of fluid and bodies
  void advect_density(const Field<Real>& rho, Real dt, Field<Real>& advected);
  /// The density sum at these positions, with the bodies a step further on.
  Tally predict_density(const VectorField<Real>& at, Real dt, Field<Real>& predicted);
  double max_acceleration();

  /// v += dt a
  void accelerate(Real dt);
  /// v += dt a, then x += dt v
  void integrate(Real dt);
  /// predicted = x + dt (v + dt a), leaving x and v as they are
  void predict_positions(Real dt, VectorField<Real>& predicted);
  /// predicted = x + dt v
  void advect_positions(Real dt, VectorField<Real>& predicted);
  void scale(Field<Real>& field, Real factor);
  void scale_velocity(Real factor);

  /// Of fluid and bodies, as of the last integrate(). Not finite if any velocity is not.
  double max_speed() const { return max_speed_; }
  void raise_max_speed(double speed) { max_speed_ = speed > max_speed_ ? speed : max_speed_; }
  void set_velocity_by_id(const VectorField<double>& by_id);
  Neighbourhood<Real>& neighbourhood() { return neighbourhood_; }

  const Scene& scene;
  Team team;
  PhaseTimes times;
  StepPlan plan;
  Tracer tracer;
  Field<Index> id;
  VectorField<Real> position, velocity, acceleration;
  Field<Real> density, pressure;
  /// The error that the latest pressure solve estimated at each of its iterations.
  std::vector<double> solve_errors;
  /// Null unless the scene has moving solids, or several fluids.
  std::unique_ptr<Bodies<Real>> bodies;
  std::unique_ptr<Mixture<Real>> mixture;
  /// Adds to the non-pressure acceleration, if it is set.
  std::function<void()> add_forces;
  /// Empty unless a solver lets particles sleep. Only those at 1 then move. Those at 0 are
  /// searched only near others, and -1 is for one that has just made its last move.
  Field<Real> awake;

 private:
  void add_viscosity();
  void sort_fields();
  void measure_max_speed();
  void trace_motion(const VectorField<Real>& start, Real dt);
  Tally update_around_awake();

  Neighbourhood<Real> neighbourhood_;
  std::vector<Field<Real>*> carried_;
  std::vector<std::pair<Field<Real>*, Real>> sized_;
  Field<Real> searched_density_;
  VectorField<Real> colour_gradient_;
  double max_speed_ = 0;
};

}  // namespace sphbench
