#include <cmath>

#include "solvers/geometry/motion.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/nozzle.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Runs the scene's emitters.
template <class Real>
class Inflow final : public Term<Real> {
 public:
  Inflow(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        emitted_(std::max<std::size_t>(setup.scene.materials.size(), 1)) {
    for (const Emitter& emitter : setup.scene.emitters) {
      const Nozzle nozzle(emitter, setup.scene.conventions);
      sources_.push_back({emitter, nozzle, layer_of(emitter, setup.scene.conventions.spacing)});
    }
  }

  void begin() override { apply(0, 0); }
  void after_move(const StepSpan& step) override {
    if (step.is_timed) apply(step.end(), step.dt);
  }
  bool does_work() const override { return true; }

  void keep(const Archive& archive) override {
    archive.array("emitted", emitted_, emitted_.size());
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      const Archive source = archive.part(std::to_string(k));
      source("layers", sources_[k].layers);
      source.require(sources_[k].layers >= 0, "layers");
      source("spent", sources_[k].spent);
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

  /// Follows the move of a step of `dt` that ended at `time`.
  void apply(double time, double dt) {
    for (Source& source : sources_) {
      // It starts early, to push out any fluid that has flowed in.
      const double lead = source.nozzle.length() / source.emitter.speed;
      if (time < source.emitter.start - lead || source.spent) continue;
      if (source.emitter.motion) {
        carry(source, time, dt);
      } else {
        guide(source, static_cast<Real>(dt));
      }
      emit(source, time);
    }
  }

  /// Undoes the step for particles in the sleeve, and moves them with the jet.
  void guide(const Source& source, Real dt) {
    const Vec3<Real> jet = (source.emitter.speed * source.emitter.direction).template as<Real>();
    const Vectors<Real> x = fluid_.position.write();
    const Vectors<Real> v = fluid_.velocity.write();
    fluid_.for_each([&](std::size_t i) {
      const Vec3<Real> before = x[i] - dt * v[i];
      if (!source.nozzle.holds(before.template as<double>())) return;
      x.set(i, before + dt * jet);
      v.set(i, jet);
    });
    dynamics_.raise_max_speed(source.emitter.speed);
  }

  /// The same in a nozzle that moves, where the jet is steady as seen from the nozzle.
  void carry(const Source& source, double time, double dt) {
    if (dt == 0) return;
    const Emitter& emitter = source.emitter;
    const BodyState then = pose_of(emitter, time - dt);
    const BodyState now = pose_of(emitter, time);
    const Vectors<Real> x = fluid_.position.write();
    const Vectors<Real> v = fluid_.velocity.write();
    const Tally squares = fluid_.tally([&](std::size_t i) {
      const Vec3d before = x[i].template as<double>() - dt * v[i].template as<double>();
      const Vec3d at_rest = then.first_place_of(before);
      if (!source.nozzle.holds(at_rest)) return 0.0;
      const Vec3d after = now.place_of(at_rest + dt * emitter.speed * emitter.direction);
      const Vec3d velocity = (after - before) / dt;
      x.set(i, after.as<Real>());
      v.set(i, velocity.as<Real>());
      return dot(velocity, velocity);
    });
    dynamics_.raise_max_speed(std::sqrt(squares.max));
  }

  static BodyState pose_of(const Emitter& emitter, double time) {
    const Vec3d pivot = emitter.motion->pivot.value_or(emitter.centre);
    const Displacement moved = displacement_at(*emitter.motion, time);
    return {pivot + moved.shift, rotation_by(moved.turn), {}, {}, pivot};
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
      Vec3d jet = emitter.speed * emitter.direction;
      layer_ = source.sites;
      for (Vec3d& x : layer_) x += (time - due) * jet;
      if (emitter.motion) {
        const BodyState now = pose_of(emitter, time);
        for (Vec3d& x : layer_) x = now.place_of(x);
        const double instant = 1e-3 * scene.conventions.spacing / emitter.speed;
        const Vec3d next =
            pose_of(emitter, time + instant).place_of(emitter.centre + instant * jet);
        jet = (next - now.place_of(emitter.centre)) / instant;
      }
      dynamics_.add_particles(layer_, jet, emitter.material);
      emitted_[emitter.material] += layer_size;
    }
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  std::vector<Source> sources_;
  /// By material.
  std::vector<double> emitted_;
  std::vector<Vec3d> layer_;
};

}  // namespace

extern constinit const TermEntry inflow_term = term_entry<Inflow>(
    "inflow", [](const RunSetup& setup) { return !setup.scene.emitters.empty(); });

}  // namespace sphbench
