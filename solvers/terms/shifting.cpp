#include <algorithm>

#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

// Sun et al. 2019. Of the flow's top speed.
constexpr double fastest_shift = 0.5;

/// Moves particles against their crowding, on top of the flow. Without it they line up along the
/// streamlines, and negative pressure tears holes.
template <class Real>
class ShiftingTerm final : public Term<Real> {
 public:
  ShiftingTerm(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        strength_(setup.settings.shifting),
        surface_fill_(static_cast<Real>(surface_fill(setup.scene.conventions))) {
    fluid_.fields.add_scratch("shift-velocity", velocity_);
    fluid_.fields.add_scratch("shift-compression", compression_rate_);
  }

  void add_acceleration() override {
    const Conventions& c = fluid_.scene.conventions;
    const double speed = dynamics_.max_speed();
    const bool is_evolved = !fluid_.density_offset.empty();
    // Sun's CFL Ma is dt v / h at h = 2 d. Written with d, it carries over to other supports.
    const double diffusivity = strength_ * speed * c.support * c.support / (4 * c.spacing);
    fluid_.run(Shifting<Real>{(is_evolved ? fluid_.summed_density : fluid_.density).data(),
                              dynamics_.is_enclosed ? 0 : surface_fill_,
                              static_cast<Real>(c.spacing), static_cast<Real>(diffusivity),
                              velocity_.write()});
    fluid_.for_each([u = velocity_.write(), rate = compression_rate_.data(),
                     limit = static_cast<Real>(fastest_shift * speed)](std::size_t i) {
      const Real size = length(u[i]);
      u.set(i, (size > limit ? limit / size : 1) * u[i]);
      rate[i] = 0;
    });
    if (!is_evolved) return;
    fluid_.run(AdvectedDensity<Real>{velocity_.read(), compression_rate_.data(), 1,
                                     compression_rate_.data()});
  }

  void drift(double step) override {
    const auto dt = static_cast<Real>(step);
    fluid_.for_each([dt, x = fluid_.position.write(), u = velocity_.read()](std::size_t i) {
      x.add(i, dt * u[i]);
    });
    if (fluid_.density_offset.empty()) return;
    // A shift moves the particles and not the fluid, so it compresses nothing.
    fluid_.for_each([dt, offset = fluid_.density_offset.data(), rate = compression_rate_.data()](
                        std::size_t i) { offset[i] -= dt * rate[i]; });
  }

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  double strength_;
  Real surface_fill_;
  VectorField<Real> velocity_;
  Field<Real> compression_rate_;
};

}  // namespace

extern constinit const TermEntry shifting_term = term_entry<ShiftingTerm>(
    "shifting", [](const RunSetup& setup) { return setup.settings.shifting > 0; });

}  // namespace sphbench
