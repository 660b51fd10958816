#pragma once

#include <cmath>

#include "solvers/fluid.hpp"
#include "solvers/nozzle.hpp"
#include "solvers/shapes.hpp"

namespace sphbench {

/// Runs the scene's emitters.
template <class Real>
class Inflow {
 public:
  explicit Inflow(Fluid<Real>& fluid)
      : fluid_(fluid), emitted_(std::max<std::size_t>(fluid.scene.materials.size(), 1)) {
    for (const Emitter& emitter : fluid.scene.emitters) {
      const Nozzle nozzle(emitter, fluid.scene.conventions);
      sources_.push_back({emitter, nozzle, layer_of(emitter, fluid.scene.conventions.spacing)});
    }
  }

  /// Follows the move of a step of `dt` that ended at `time`.
  void apply(double time, double dt) {
    for (Source& source : sources_) {
      // It starts early, to push out any fluid that has flowed in.
      const double lead = source.nozzle.length() / source.emitter.speed;
      if (time < source.emitter.start - lead || source.spent) continue;
      guide(source, static_cast<Real>(dt));
      emit(source, time);
    }
  }

 private:
  struct Source {
    const Emitter& emitter;
    Nozzle nozzle;
    std::vector<Vec3d> sites;
    double layers = 0;
    bool spent = false;
  };

  /// Undoes the step for particles in the sleeve, and moves them with the jet.
  void guide(const Source& source, Real dt) {
    const Vec3<Real> jet = (source.emitter.speed * source.emitter.direction).template as<Real>();
    const Vectors<Real> x = fluid_.position.write();
    const Vectors<Real> v = fluid_.velocity.write();
    fluid_.team.for_each_particle(fluid_.size(), [&](std::size_t i) {
      const Vec3<Real> before = x[i] - dt * v[i];
      if (!source.nozzle.holds(before.template as<double>())) return;
      x.set(i, before + dt * jet);
      v.set(i, jet);
    });
    fluid_.raise_max_speed(source.emitter.speed);
  }

  void emit(Source& source, double time) {
    const Emitter& emitter = source.emitter;
    const Scene& scene = fluid_.scene;
    const double limit =
        scene.materials.empty() ? 1e300 : scene.materials[emitter.material].emission_limit;
    const auto layer_size = static_cast<double>(source.sites.size());
    for (;; ++source.layers) {
      const double due = emitter.start + source.layers * scene.conventions.spacing / emitter.speed;
      if (due > time) return;
      source.spent = due >= emitter.stop || emitted_[emitter.material] + layer_size > limit;
      if (source.spent) return;
      const Vec3d jet = emitter.speed * emitter.direction;
      layer_ = source.sites;
      for (Vec3d& x : layer_) x += (time - due) * jet;
      fluid_.add_particles(layer_, jet, emitter.material);
      emitted_[emitter.material] += layer_size;
    }
  }

  Fluid<Real>& fluid_;
  std::vector<Source> sources_;
  /// By material.
  std::vector<double> emitted_;
  std::vector<Vec3d> layer_;
};

}  // namespace sphbench
