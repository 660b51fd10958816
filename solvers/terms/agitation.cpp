#include "kernels/base/random.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Anneals the fluid: tops up its jiggling to Scene::agitation, faded linearly to nothing at the
/// scene's end. Kicks are equal and opposite along the line between two particles, so they change
/// neither linear nor angular momentum.
template <class Real>
class Agitation final : public Term<Real> {
 public:
  Agitation(Dynamics<Real>& dynamics, const RunSetup& /*setup*/)
      : dynamics_(dynamics), fluid_(dynamics.fluid) {}

  void before_step(double time) override {
    const Scene& scene = fluid_.scene;
    if (time < next_time_ || fluid_.size() < 2) return;
    next_time_ = time + scene.conventions.spacing / scene.flow_speed;
    const double wanted = scene.agitation * scene.agitation * (1 - time / scene.duration);
    const double missing = wanted - mean_square_speed();
    // A kick uniform within s adds 2 s^2 / 3 to the sum of squared speeds, on average.
    if (missing > 0) kick_pairs(std::sqrt(1.5 * missing));
  }

  bool does_work() const override { return true; }

  void keep(const Archive& archive) override {
    archive("next-time", next_time_);
    std::size_t draws = random_.draws();
    archive("draws", draws);
    // Skipping more would take minutes.
    archive.require(draws >= random_.draws() && draws < 100'000'000'000, "draws");
    random_.skip(draws - random_.draws());
  }

 private:
  double mean_square_speed() {
    const auto square = [v = fluid_.velocity.read()](std::size_t i) { return dot(v[i], v[i]); };
    return fluid_.tally(square).sum / static_cast<double>(fluid_.population());
  }

  void kick_pairs(double strength) {
    const Vectors<Real> velocity = fluid_.velocity.write();
    dynamics_.has_new_velocities = true;
    for (std::size_t i = 0; i < fluid_.size(); ++i) {
      const std::size_t j = random_.below(fluid_.size());
      const Vec3<Real> x_ij = fluid_.position[i] - fluid_.position[j];
      if (length(x_ij) == 0) continue;
      const Vec3<Real> kick =
          static_cast<Real>(strength * random_.signed_unit()) / length(x_ij) * x_ij;
      velocity.add(i, kick);
      velocity.add(j, -kick);
    }
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Random random_{1};
  double next_time_ = 0;
};

}  // namespace

extern constinit const TermEntry agitation_term = term_entry<Agitation>(
    "agitation", [](const RunSetup& setup) { return setup.scene.agitation > 0; });

}  // namespace sphbench
