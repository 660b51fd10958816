#include "solvers/state/fluid.hpp"

#include <cmath>
#include <numeric>

#include "solvers/bodies/bodies.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/terms/mixture.hpp"
#include "solvers/terms/walls.hpp"

namespace sphbench {
namespace {

// The default cap. The room is set aside, so that a step allocates nothing.
constexpr std::size_t logged_iterations = 1000;

/// The largest length, from a tally of squared lengths. Only the sum keeps a NaN.
double largest_length(const Tally& squares) {
  return std::isfinite(squares.sum) ? std::sqrt(squares.max) : squares.sum;
}

}  // namespace

template <class Real>
Fluid<Real>::Fluid(const Scene& fluid_scene, const InitialState& initial, const Backend& backend,
                   int threads)
    : scene(fluid_scene),
      team(threads),
      id(initial.position.size()),
      position(converted<Real>(initial.position)),

      neighbourhood_(backend, scene.conventions, initial.boundary, team) {
  for (VectorField<Real>* field : {&velocity, &acceleration}) keep_sized(*field);
  for (Field<Real>* field : {&density, &pressure}) keep_sized(*field);
  if (scene.colour_tension > 0) keep_sized(colour_gradient_);
  if (scene.is_mixture()) mixture = std::make_unique<Mixture<Real>>(*this, initial.material);
  if (!initial.bodies.empty()) bodies = std::make_unique<Bodies<Real>>(*this, initial.bodies);
  weigh_walls(*this);
  solve_errors.reserve(logged_iterations);
  std::iota(id.begin(), id.end(), Index{0});
  set_velocity_by_id(initial.velocity);
}

template <class Real>
Fluid<Real>::~Fluid() = default;

template <class Real>
void Fluid<Real>::keep_sized(Field<Real>& field, Real fill) {
  field.resize(size(), fill);
  sized_.emplace_back(&field, fill);
}

template <class Real>
void Fluid<Real>::keep_sized(VectorField<Real>& field) {
  for (Field<Real>* axis : {&field.x, &field.y, &field.z}) keep_sized(*axis);
}

template <class Real>
void Fluid<Real>::carry(Field<Real>& field, Real fill) {
  keep_sized(field, fill);
  carried_.push_back(&field);
}

template <class Real>
void Fluid<Real>::add_particles(std::span<const Vec3d> at, const Vec3d& v, std::size_t material) {
  const std::size_t before = size();
  if (before + at.size() > id.capacity())
    require_memory_for(static_cast<double>(before + at.size()));
  for (const Vec3d& x : at) {
    id.push_back(static_cast<Index>(size()));
    position.push_back(x.as<Real>());
  }
  for (const auto& [field, fill] : sized_) field->resize(size(), fill);
  for (std::size_t i = before; i < size(); ++i) {
    velocity.set(i, v.as<Real>());
    if (mixture) mixture->assign(i, material);
  }
  raise_max_speed(length(v));
}

template <class Real>
void Fluid<Real>::set_velocity_by_id(const VectorField<double>& by_id) {
  for (std::size_t i = 0; i < size(); ++i) velocity.set(i, by_id[id[i]].template as<Real>());
  measure_max_speed();
}

template <class Real>
void Fluid<Real>::measure_max_speed() {
  max_speed_ = largest_length(team.tally_particles(
      size(), [v = velocity.read()](std::size_t i) { return dot(v[i], v[i]); }));
}

template <class Real>
Tally Fluid<Real>::update_neighbourhoods() {
  if (!awake.empty()) return update_around_awake();
  {
    const ScopedTimer timer(times.neighbours);
    if (bodies) bodies->place_particles();
    neighbourhood_.search(position);
    sort_fields();
  }
  const ScopedTimer timer(times.density);
  const Tally compression = run(Density<Real>{density.data()});
  if (bodies) bodies->find_wetted();
  return compression;
}

// Nothing has moved near the other particles, so their density stands.
template <class Real>
Tally Fluid<Real>::update_around_awake() {
  {
    const ScopedTimer timer(times.neighbours);
    neighbourhood_.search_around(position, awake);
    sort_fields();
    neighbourhood_.reorder(density);
  }
  const ScopedTimer timer(times.density);
  searched_density_.resize(size());
  run(Density<Real>{searched_density_.data()});
  team.for_each_particle(size(), [rho = density.data(), found = searched_density_.data(),
                                  searched = neighbourhood_.mask().particles()](std::size_t i) {
    const Real old = rho[i];
    const Real now = found[i];
    rho[i] = searched[i] != 0 ? now : old;
  });
  return compression_of(density);
}

template <class Real>
void Fluid<Real>::sort_fields() {
  neighbourhood_.reorder(id);
  neighbourhood_.reorder(velocity);
  neighbourhood_.reorder(pressure);
  for (Field<Real>* field : carried_) neighbourhood_.reorder(*field);
}

template <class Real>
Tally Fluid<Real>::compression_of(const Field<Real>& rho) {
  const auto rho_0 = static_cast<Real>(scene.conventions.rest_density);
  return team.tally_particles(size(), [rho_0, rho = rho.data()](std::size_t i) {
    return std::max<Real>(rho[i] - rho_0, 0) / rho_0;
  });
}

template <class Real>
void Fluid<Real>::compute_non_pressure_acceleration() {
  const ScopedTimer timer(times.forces);
  team.for_each_particle(size(), [a = acceleration.write(),
                                  g = scene.gravity.as<Real>()](std::size_t i) { a.set(i, g); });
  if (bodies) bodies->take_gravity();
  if (mixture) {
    mixture->add_forces();
  } else if (scene.viscosity.coefficient > 0) {
    add_viscosity();
  }
  if (add_forces) add_forces();
  if (scene.walls == WallModel::penalty) {
    run(WallPenalty<Real>{static_cast<Real>(scene.nominal_sound_speed()), acceleration.write()});
  }
  if (scene.cohesion > 0) {
    run(Cohesion<Real>{static_cast<Real>(scene.cohesion),
                       static_cast<Real>(scene.cohesion_core * scene.conventions.spacing),
                       acceleration.write()});
  }
  if (scene.colour_tension > 0) {
    run(ColourGradient<Real>{density.data(), colour_gradient_.write()});
    run(ColourTension<Real>{colour_gradient_.read(), density.data(),
                            static_cast<Real>(scene.colour_tension), acceleration.write()});
  }
}

template <class Real>
void Fluid<Real>::add_viscosity() {
  const auto times_coefficient = [&](double factor) {
    return static_cast<Real>(factor * scene.viscosity.coefficient);
  };
  switch (scene.viscosity.model) {
    case ViscosityModel::artificial:
      run(ArtificialViscosity<Real>{velocity.read(), density.data(),
                                    times_coefficient(scene.nominal_sound_speed()),
                                    acceleration.write()});
      break;
    case ViscosityModel::standard:
      run(StandardViscosity<Real>{velocity.read(), density.data(), times_coefficient(1),
                                  acceleration.write()});
      break;
    case ViscosityModel::mueller:
      run(MuellerViscosity<Real>{velocity.read(), density.data(),
                                 times_coefficient(scene.conventions.rest_density),
                                 acceleration.write()});
      break;
  }
}

template <class Real>
void Fluid<Real>::share_pressure_force(const Field<Real>& p, const Field<Real>& rho) {
  if (mixture) mixture->divide_by_mass_ratio(acceleration);
  if (bodies) bodies->take_pressure(p, rho);
}

template <class Real>
void Fluid<Real>::compute_diagonal(const Field<Real>& rho, Real dt, Field<Real>& diagonal) {
  if (mixture) {
    run(MixtureDiagonal<Real>{rho.data(), mixture->mass_ratio.data(), dt, diagonal.data()});
  } else {
    run(IisphDiagonal<Real>{rho.data(), dt, diagonal.data()});
  }
}

template <class Real>
void Fluid<Real>::advect_density(const Field<Real>& rho, Real dt, Field<Real>& advected) {
  run(AdvectedDensity<Real>{velocity.read(), rho.data(), dt, advected.data()});
  if (bodies) bodies->add_compression(dt, advected);
}

template <class Real>
Tally Fluid<Real>::predict_density(const VectorField<Real>& at, Real dt, Field<Real>& predicted) {
  const Tally compression = run(PredictedDensity<Real>{at.read(), predicted.data()});
  if (!bodies) return compression;
  bodies->add_compression(dt, predicted);
  return compression_of(predicted);
}

template <class Real>
double Fluid<Real>::max_acceleration() {
  return largest_length(team.tally_particles(
      size(), [a = acceleration.read()](std::size_t i) { return dot(a[i], a[i]); }));
}

template <class Real>
void Fluid<Real>::accelerate(Real dt) {
  team.for_each_particle(size(), [dt, v = velocity.write(),
                                  a = acceleration.read()](std::size_t i) { v.add(i, dt * a[i]); });
  if (bodies) bodies->accelerate(dt);
}

template <class Real>
void Fluid<Real>::integrate(Real dt) {
  const VectorField<Real> start = tracer ? position : VectorField<Real>();
  const auto move = [dt, x = position.write(), v = velocity.write(),
                     a = acceleration.read()](std::size_t i) {
    const Vec3<Real> next = v[i] + dt * a[i];
    v.set(i, next);
    x.add(i, dt * next);
    return dot(next, next);
  };
  const auto move_if_awake = [dt, x = position.write(), v = velocity.write(),
                              a = acceleration.read(), awake = awake.data()](std::size_t i) {
    const Real step = dt * std::max<Real>(awake[i], 0);
    const Vec3<Real> next = v[i] + step * a[i];
    v.set(i, next);
    x.add(i, step * next);
    return dot(next, next);
  };
  max_speed_ = largest_length(awake.empty() ? team.tally_particles(size(), move)
                                            : team.tally_particles(size(), move_if_awake));
  if (tracer) trace_motion(start, dt);
  if (bodies) raise_max_speed(bodies->integrate(dt));
}

// One loop updates both, so a particle whose velocity the tracer changes makes its move again.
template <class Real>
void Fluid<Real>::trace_motion(const VectorField<Real>& start, Real dt) {
  const VectorField<Real> computed = velocity;
  trace_values("new-velocity", velocity.write(), id, tracer);
  for (std::size_t i = 0; i < size(); ++i) {
    if (velocity[i] != computed[i]) position.set(i, start[i] + dt * velocity[i]);
  }
  measure_max_speed();
  trace_values("new-position", position.write(), id, tracer);
}

template <class Real>
void Fluid<Real>::predict_positions(Real dt, VectorField<Real>& predicted) {
  team.for_each_particle(size(), [dt, to = predicted.write(), x = position.read(),
                                  v = velocity.read(), a = acceleration.read()](std::size_t i) {
    to.set(i, x[i] + dt * (v[i] + dt * a[i]));
  });
}

template <class Real>
void Fluid<Real>::advect_positions(Real dt, VectorField<Real>& predicted) {
  team.for_each_particle(size(),
                         [dt, to = predicted.write(), x = position.read(),
                          v = velocity.read()](std::size_t i) { to.set(i, x[i] + dt * v[i]); });
}

template <class Real>
void Fluid<Real>::scale(Field<Real>& field, Real factor) {
  team.for_each_particle(size(), [factor, f = field.data()](std::size_t i) { f[i] *= factor; });
}

template <class Real>
void Fluid<Real>::scale_velocity(Real factor) {
  for (Field<Real>* axis : {&velocity.x, &velocity.y, &velocity.z}) scale(*axis, factor);
  if (bodies) bodies->scale_velocity(factor);
}

template class Fluid<float>;
template class Fluid<double>;

}  // namespace sphbench
