#pragma once

#include <functional>

#include "solvers/terms/term.hpp"

namespace sphbench {

/// The parts of a step that every solver shares. Each works on the fluid and then lets the terms
/// join in, so no solver knows of any term. Between steps, the neighbours and the density belong to
/// the present positions.
template <class Real>
class Dynamics {
 public:
  /// Makes the terms that apply.
  Dynamics(Fluid<Real>& moved, const RunSetup& setup);

  /// Sorts, searches and sums the density. Returns the compression. `travel` is Fluid::search's.
  Tally update_neighbourhoods(double travel = HUGE_VAL);

  /// Follows the first update, and ends by preparing the terms.
  void prepare(const InitialState& initial);
  /// Keeps this share of the last step's pressure, as the first guess of a solve.
  void restart_pressure(Field<Real>& pressure, Real kept);
  /// Where pressure may be negative, fluid near a free surface still bears none.
  void clamp_near_surface(Field<Real>& pressure);
  Real least_pressure_at(std::size_t i) const {
    const Field<Real>& sums = fluid.summed_density.empty() ? fluid.density : fluid.summed_density;
    return !is_enclosed && sums[i] < whole_sum_ ? 0 : least_pressure;
  }
  /// No pressure can change the volume of an enclosed fluid. A solve that tried would raise it
  /// everywhere, and jam the particles. Returns whether anything was removed.
  bool remove_mean_compression(Field<Real>& predicted_density);

  /// acceleration = gravity + each term's, and any that the solver has found already
  void compute_non_pressure_acceleration(const VectorField<Real>* found = nullptr);
  /// acceleration = the pressure force per mass, for this pressure and density
  void compute_pressure_acceleration(const Field<Real>& p, const Field<Real>& rho);
  /// Follows a pressure pass that took all masses as equal.
  void divide_by_mass_ratio();
  /// advected = rho + dt D rho / Dt, at the present velocities
  void advect_density(const Field<Real>& rho, Real dt, Field<Real>& advected);
  /// The density sum at these positions, a step further on.
  Tally predict_density(const VectorField<Real>& at, Real dt, Field<Real>& predicted);

  /// v += dt a
  void accelerate(Real dt);
  /// v += dt a, then x += dt v
  void integrate(Real dt);
  /// x += dt v
  void drift(Real dt);
  /// predicted = x + dt (v + dt a), leaving x and v as they are
  void predict_positions(Real dt, VectorField<Real>& predicted);
  /// predicted = x + dt v
  void advect_positions(Real dt, VectorField<Real>& predicted);
  void scale_velocity(Real factor);
  void set_velocity_by_id(const VectorField<double>& by_id);
  /// update_neighbourhoods() must follow.
  void add_particles(std::span<const Vec3d> at, const Vec3d& v, std::size_t material);

  /// Of all that moves, as of the last integrate(). Not finite if any velocity is not.
  double max_speed() const { return max_speed_; }
  void raise_max_speed(double speed) { max_speed_ = speed > max_speed_ ? speed : max_speed_; }

  /// Calls a hook of every term.
  template <class Hook, class... Arguments>
  void tell_terms(Hook hook, Arguments&&... arguments) const {
    for (const NamedTerm& term : terms_) (term.part.get()->*hook)(arguments...);
  }
  bool has_term(std::string_view name) const;
  bool is_driven() const;
  std::vector<BodyState> poses() const;
  /// After loading, update_neighbourhoods() must follow.
  void keep(const Archive& archive);

  Fluid<Real>& fluid;
  StepPlan plan;
  /// If set, it runs the pass that follows each search in place of Density.
  std::function<Tally()> sum_density;
  /// Whatever changes a velocity between that pass and the next step sets this.
  bool has_new_velocities = false;
  /// If set, the pressure is known before the forces, and EitherViscosity's pair loop leaves the
  /// pressure force here.
  VectorField<Real>* early_pressure_acceleration = nullptr;
  /// The fluid fills all the room that it has, and so has no free surface.
  bool is_enclosed = false;
  /// 0, or the lowest number where pressure is not clamped.
  Real least_pressure = 0;
  /// The pressure that is being solved for comes on top of one that bears the fluid's weight.
  bool corrects_pressure = false;
  /// A term may ask the density solve for more iterations than its own rule does.
  int least_iterations = 0;
  /// The error that the latest pressure solve estimated at each of its iterations.
  std::vector<double> solve_errors;

 private:
  struct NamedTerm {
    std::string_view name;
    std::unique_ptr<Term<Real>> part;
  };

  /// Pressure is then known only up to a constant.
  bool has_floating_pressure() const { return is_enclosed && least_pressure < 0; }
  void trace_motion(const VectorField<Real>& start, Real dt);

  std::vector<NamedTerm> terms_;
  double max_speed_ = 0;
  /// The mean pressure of an enclosed fluid, which no solve can determine.
  double pressure_level_ = 0;
  /// A density sum under this is near a surface.
  Real whole_sum_ = 0;
};

}  // namespace sphbench
