#pragma once

#include <vector>

#include "kernels/neighbourhood.hpp"
#include "solvers/particles.hpp"
#include "solvers/phase_times.hpp"
#include "solvers/trace.hpp"

namespace sphbench {

/// The particle state in cell order, and the parts of a step that every solver shares. Between
/// steps, the neighbours and the density belong to the present positions.
template <class Real>
class Fluid {
 public:
  Fluid(const Scene& scene, const InitialState& initial, const Backend& backend, int threads);

  std::size_t size() const { return position.size(); }

  template <class Pass>
  Tally run(const Pass& pass) {
    const Tally tally = neighbourhood_.run(pass);
    if (tracer) trace(pass, id, tracer);
    return tally;
  }

  /// Sorts, searches and sums the density. Returns the compression.
  Tally update_neighbourhoods();
  /// Makes a solver's own field follow the particles through each sort.
  void carry(Field<Real>& field) { carried_.push_back(&field); }

  /// acceleration = gravity + viscosity + surface tension
  void compute_non_pressure_acceleration();
  /// acceleration = the pressure force per mass, for this pressure and density
  void compute_pressure_acceleration(const Field<Real>& p, const Field<Real>& rho) {
    run(PressureAcceleration<Real>{p.data(), rho.data(), acceleration.write()});
  }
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

  /// As of the last integrate(). Not finite if any velocity is not.
  double max_speed() const { return max_speed_; }
  void set_velocity_by_id(const VectorField<double>& by_id);

  const Scene& scene;
  Team team;
  PhaseTimes times;
  Tracer tracer;
  Field<Index> id;
  VectorField<Real> position, velocity, acceleration;
  Field<Real> density, pressure;
  /// The error that the latest pressure solve estimated at each of its iterations.
  std::vector<double> solve_errors;

 private:
  void add_viscosity();

  Neighbourhood<Real> neighbourhood_;
  std::vector<Field<Real>*> carried_;
  VectorField<Real> colour_gradient_;
  double max_speed_ = 0;
};

}  // namespace sphbench
