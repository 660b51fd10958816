#include "solvers/fluid.hpp"

#include <cmath>
#include <numeric>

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
      velocity(size()),
      acceleration(size()),
      density(size()),
      pressure(size()),
      neighbourhood_(backend, scene.conventions, initial.boundary, team),
      colour_gradient_(scene.colour_tension > 0 ? size() : 0) {
  solve_errors.reserve(logged_iterations);
  std::iota(id.begin(), id.end(), Index{0});
  set_velocity_by_id(initial.velocity);
}

template <class Real>
void Fluid<Real>::set_velocity_by_id(const VectorField<double>& by_id) {
  for (std::size_t i = 0; i < size(); ++i) velocity.set(i, by_id[id[i]].template as<Real>());
  max_speed_ = largest_length(team.tally_particles(
      size(), [v = velocity.read()](std::size_t i) { return dot(v[i], v[i]); }));
}

template <class Real>
Tally Fluid<Real>::update_neighbourhoods() {
  {
    const ScopedTimer timer(times.neighbours);
    neighbourhood_.search(position);
    neighbourhood_.reorder(id);
    neighbourhood_.reorder(velocity);
    neighbourhood_.reorder(pressure);
    for (Field<Real>* field : carried_) neighbourhood_.reorder(*field);
  }
  const ScopedTimer timer(times.density);
  return run(Density<Real>{density.data()});
}

template <class Real>
void Fluid<Real>::compute_non_pressure_acceleration() {
  const ScopedTimer timer(times.forces);
  team.for_each_particle(size(), [a = acceleration.write(),
                                  g = scene.gravity.as<Real>()](std::size_t i) { a.set(i, g); });
  if (scene.viscosity.coefficient > 0) add_viscosity();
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
double Fluid<Real>::max_acceleration() {
  return largest_length(team.tally_particles(
      size(), [a = acceleration.read()](std::size_t i) { return dot(a[i], a[i]); }));
}

template <class Real>
void Fluid<Real>::accelerate(Real dt) {
  team.for_each_particle(size(), [dt, v = velocity.write(),
                                  a = acceleration.read()](std::size_t i) { v.add(i, dt * a[i]); });
}

template <class Real>
void Fluid<Real>::integrate(Real dt) {
  const auto move = [dt, x = position.write(), v = velocity.write(),
                     a = acceleration.read()](std::size_t i) {
    const Vec3<Real> next = v[i] + dt * a[i];
    v.set(i, next);
    x.add(i, dt * next);
    return dot(next, next);
  };
  max_speed_ = largest_length(team.tally_particles(size(), move));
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
}

template class Fluid<float>;
template class Fluid<double>;

}  // namespace sphbench
