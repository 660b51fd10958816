#include "solvers/stepping/dynamics.hpp"

#include <algorithm>
#include <limits>

#include "solvers/setup/lattice.hpp"

namespace sphbench {
namespace {

// The default cap. The room is set aside, so that a step allocates nothing.
constexpr std::size_t logged_iterations = 1000;

}  // namespace

template <class Real>
Dynamics<Real>::Dynamics(Fluid<Real>& moved, const RunSetup& setup) : fluid(moved) {
  for (const TermEntry* entry : term_table()) {
    if (!entry->applies(setup)) continue;
    const auto make = std::get<TermEntry::Factory<Real>>(entry->factories);
    terms_.push_back({entry->name, make(*this, setup)});
  }
  if (setup.settings.negative_pressure) least_pressure = std::numeric_limits<Real>::lowest();
  solve_errors.reserve(logged_iterations);
  set_velocity_by_id(setup.initial.velocity);
}

template <class Real>
Tally Dynamics<Real>::update_neighbourhoods(double travel) {
  {
    const ScopedTimer timer(fluid.times.neighbours);
    tell_terms(&Term<Real>::before_search);
    fluid.search(travel);
  }
  const ScopedTimer timer(fluid.times.density);
  Tally compression = sum_density ? sum_density() : fluid.run(Density<Real>{fluid.density.data()});
  tell_terms(&Term<Real>::after_density, compression);
  return compression;
}

template <class Real>
void Dynamics<Real>::prepare(const InitialState& initial) {
  const Conventions& c = fluid.scene.conventions;
  const Field<Real>& sum = fluid.summed_density.empty() ? fluid.density : fluid.summed_density;
  const auto at_surface = [&, least = surface_fill(c) * c.rest_density](std::size_t i) {
    return sum[i] < least ? 1.0 : 0.0;
  };
  is_enclosed = fluid.scene.emitters.empty() && fluid.tally(at_surface).sum == 0;
  whole_sum_ = static_cast<Real>(whole_fill(c) * c.rest_density);
  if (fluid.ranks.any(!initial.pressure.empty())) {
    fluid.routes().from_homes(initial.pressure, fluid.pressure.data());
    pressure_level_ = fluid.tally([p = fluid.pressure.data()](std::size_t i) { return p[i]; }).sum /
                      static_cast<double>(fluid.population());
  }
  tell_terms(&Term<Real>::prepare);
}

template <class Real>
void Dynamics<Real>::restart_pressure(Field<Real>& pressure, Real kept) {
  if (!has_floating_pressure()) return fluid.scale(pressure, kept);
  Real* const p = pressure.data();
  const double mean = fluid.tally([p](std::size_t i) { return p[i]; }).sum /
                      static_cast<double>(fluid.population());
  fluid.for_each([p, kept, level = static_cast<Real>(pressure_level_ - kept * mean)](
                     std::size_t i) { p[i] = level + kept * p[i]; });
}

template <class Real>
void Dynamics<Real>::clamp_near_surface(Field<Real>& pressure) {
  if (is_enclosed || least_pressure == 0) return;
  const Field<Real>& sums = fluid.summed_density.empty() ? fluid.density : fluid.summed_density;
  fluid.for_each([p = pressure.data(), sum = sums.data(), whole = whole_sum_](std::size_t i) {
    p[i] = sum[i] < whole && p[i] < 0 ? 0 : p[i];
  });
}

template <class Real>
bool Dynamics<Real>::remove_mean_compression(Field<Real>& predicted_density) {
  if (!has_floating_pressure()) return false;
  Real* const rho = predicted_density.data();
  const auto rho_0 = static_cast<Real>(fluid.scene.conventions.rest_density);
  const double excess = fluid.tally([rho, rho_0](std::size_t i) { return rho[i] - rho_0; }).sum;
  fluid.for_each([rho, mean = static_cast<Real>(excess / static_cast<double>(fluid.population()))](
                     std::size_t i) { rho[i] -= mean; });
  return true;
}

template <class Real>
void Dynamics<Real>::compute_non_pressure_acceleration(const VectorField<Real>* found) {
  const ScopedTimer timer(fluid.times.forces);
  const Vectors<Real> a = fluid.acceleration.write();
  const Vec3<Real> g = fluid.scene.gravity.template as<Real>();
  if (found != nullptr) {
    fluid.for_each([a, g, more = found->read()](std::size_t i) { a.set(i, g + more[i]); });
    fluid.trace("non-pressure-acceleration", a);
  } else {
    fluid.for_each([a, g](std::size_t i) { a.set(i, g); });
  }
  tell_terms(&Term<Real>::add_acceleration);
}

template <class Real>
void Dynamics<Real>::compute_pressure_acceleration(const Field<Real>& p, const Field<Real>& rho) {
  fluid.run(PressureAcceleration<Real>{p.data(), rho.data(), fluid.acceleration.write()});
  divide_by_mass_ratio();
  tell_terms(&Term<Real>::react_to_pressure, p, rho, 1.0);
}

// Turns the force of Solenthaler (4.7) or (4.12), over the heaviest mass, into an acceleration.
template <class Real>
void Dynamics<Real>::divide_by_mass_ratio() {
  if (fluid.mass_ratio.empty()) return;
  fluid.for_each([a = fluid.acceleration.write(), ratio = fluid.mass_ratio.data()](std::size_t i) {
    a.set(i, (1 / ratio[i]) * a[i]);
  });
}

template <class Real>
void Dynamics<Real>::advect_density(const Field<Real>& rho, Real dt, Field<Real>& advected) {
  fluid.run(AdvectedDensity<Real>{fluid.velocity.read(), rho.data(), dt, advected.data()});
  tell_terms(&Term<Real>::add_compression, dt, advected);
}

template <class Real>
Tally Dynamics<Real>::predict_density(const VectorField<Real>& at, Real dt,
                                      Field<Real>& predicted) {
  const Tally compression = fluid.run(PredictedDensity<Real>{at.read(), predicted.data()});
  // Every rank must decide alike, one without particles too.
  bool changed = has_term("evolved-density");
  if (changed) {
    fluid.for_each([rho = predicted.data(), offset = fluid.density_offset.data()](std::size_t i) {
      rho[i] += offset[i];
    });
  }
  for (const NamedTerm& term : terms_) changed |= term.part->add_compression(dt, predicted);
  changed |= remove_mean_compression(predicted);
  return changed ? fluid.compression_of(predicted) : compression;
}

template <class Real>
void Dynamics<Real>::accelerate(Real dt) {
  tell_terms(&Term<Real>::before_kick, dt);
  fluid.for_each([dt, v = fluid.velocity.write(), a = fluid.acceleration.read()](std::size_t i) {
    v.add(i, dt * a[i]);
  });
  tell_terms(&Term<Real>::accelerate, dt);
}

template <class Real>
void Dynamics<Real>::integrate(Real dt) {
  tell_terms(&Term<Real>::before_kick, dt);
  const VectorField<Real> start = fluid.tracer ? fluid.position : VectorField<Real>();
  const auto move = [x = fluid.position.write(), v = fluid.velocity.write(),
                     a = fluid.acceleration.read()](std::size_t i, Real step) {
    const Vec3<Real> next = v[i] + step * a[i];
    v.set(i, next);
    x.add(i, step * next);
    return dot(next, next);
  };
  const auto move_all = [move, dt](std::size_t i) { return move(i, dt); };
  const auto move_awake = [move, dt, awake = fluid.awake.data()](std::size_t i) {
    return move(i, dt * std::max<Real>(awake[i], 0));
  };
  max_speed_ = longest_of(fluid.awake.empty() ? fluid.tally(move_all) : fluid.tally(move_awake));
  if (fluid.tracer) trace_motion(start, dt);
  tell_terms(&Term<Real>::accelerate, dt);
  tell_terms(&Term<Real>::drift, dt);
}

template <class Real>
void Dynamics<Real>::drift(Real dt) {
  fluid.trace("half-step-velocity", fluid.velocity.write());
  max_speed_ = longest_of(
      fluid.tally([dt, x = fluid.position.write(), v = fluid.velocity.read()](std::size_t i) {
        x.add(i, dt * v[i]);
        return dot(v[i], v[i]);
      }));
  fluid.trace("new-position", fluid.position.write());
  tell_terms(&Term<Real>::drift, dt);
}

// One loop updates both, so a particle whose velocity the tracer changes makes its move again.
template <class Real>
void Dynamics<Real>::trace_motion(const VectorField<Real>& start, Real dt) {
  const VectorField<Real> computed = fluid.velocity;
  fluid.trace("new-velocity", fluid.velocity.write());
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    if (fluid.velocity[i] != computed[i]) fluid.position.set(i, start[i] + dt * fluid.velocity[i]);
  }
  max_speed_ = fluid.longest(fluid.velocity);
  fluid.trace("new-position", fluid.position.write());
}

template <class Real>
void Dynamics<Real>::predict_positions(Real dt, VectorField<Real>& predicted) {
  fluid.for_each([dt, to = predicted.write(), x = fluid.position.read(), v = fluid.velocity.read(),
                  a = fluid.acceleration.read()](std::size_t i) {
    to.set(i, x[i] + dt * (v[i] + dt * a[i]));
  });
}

template <class Real>
void Dynamics<Real>::advect_positions(Real dt, VectorField<Real>& predicted) {
  fluid.for_each([dt, to = predicted.write(), x = fluid.position.read(),
                  v = fluid.velocity.read()](std::size_t i) { to.set(i, x[i] + dt * v[i]); });
}

template <class Real>
void Dynamics<Real>::scale_velocity(Real factor) {
  for (int axis = 0; axis < 3; ++axis) fluid.scale(fluid.velocity.component(axis), factor);
  has_new_velocities = true;
  tell_terms(&Term<Real>::scale_velocity, factor);
}

template <class Real>
void Dynamics<Real>::set_velocity_by_id(const VectorField<double>& by_id) {
  fluid.set_velocity_by_id(by_id);
  has_new_velocities = true;
  max_speed_ = fluid.longest(fluid.velocity);
}

template <class Real>
void Dynamics<Real>::add_particles(std::span<const Vec3d> at, const Vec3d& v,
                                   std::size_t material) {
  const std::size_t first = fluid.size();
  fluid.add_particles(at, v);
  tell_terms(&Term<Real>::adopt, first, material);
  raise_max_speed(length(v));
}

template <class Real>
bool Dynamics<Real>::has_term(std::string_view name) const {
  return std::any_of(terms_.begin(), terms_.end(),
                     [name](const NamedTerm& term) { return term.name == name; });
}

template <class Real>
bool Dynamics<Real>::is_driven() const {
  return std::any_of(terms_.begin(), terms_.end(),
                     [](const NamedTerm& term) { return term.part->does_work(); });
}

template <class Real>
std::vector<BodyState> Dynamics<Real>::poses() const {
  std::vector<BodyState> poses;
  tell_terms(&Term<Real>::add_poses, poses);
  return poses;
}

template <class Real>
void Dynamics<Real>::keep(const Archive& archive) {
  fluid.keep(archive.part("fields"));
  archive("max-speed", max_speed_);
  for (const NamedTerm& term : terms_) term.part->keep(archive.part(term.name));
}

template class Dynamics<float>;
template class Dynamics<double>;

}  // namespace sphbench
