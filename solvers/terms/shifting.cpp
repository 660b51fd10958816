#include <algorithm>

#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

// Sun et al. 2019. Of the flow's top speed.
constexpr double fastest_shift = 0.5;
// An offset's drift fades while the flow covers this many. A step then mends a few per cent of the
// sum's noise, which adds a thousandth of the flow's speed.
constexpr double forgetting_spacings = 10;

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

  void prepare() override {
    const Conventions& c = fluid_.scene.conventions;
    const double excess =
        fluid_.tally([&](std::size_t i) { return fluid_.density[i] - c.rest_density; }).sum;
    bulk_offset_ =
        static_cast<Real>(c.rest_density * (1 - lattice_fill(c)) +
                          excess / std::max(static_cast<double>(fluid_.population()), 1.0));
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
    if (!fluid_.is_solid.empty()) {
      // A solid's particles keep their places in it.
      fluid_.for_each([u = velocity_.write(), solid = fluid_.is_solid.data()](std::size_t i) {
        u.set(i, (1 - solid[i]) * u[i]);
      });
    }
    fluid_.for_each([u = velocity_.write(), rate = compression_rate_.data(),
                     limit = static_cast<Real>(fastest_shift * speed)](std::size_t i) {
      const Real size = length(u[i]);
      u.set(i, (size > limit ? limit / size : 1) * u[i]);
      rate[i] = 0;
    });
    if (!is_evolved) return;
    fluid_.run(AdvectedDensity<Real>{velocity_.read(), compression_rate_.data(), 1,
                                     compression_rate_.data()});
    keep_volume(speed);
  }

  void drift(double step) override {
    const auto dt = static_cast<Real>(step);
    fluid_.for_each([dt, x = fluid_.position.write(), u = velocity_.read()](std::size_t i) {
      x.add(i, dt * u[i]);
    });
    fluid_.trace("shifted-position", fluid_.position.write());
    if (fluid_.density_offset.empty()) return;
    // A shift moves the particles and not the fluid, so it compresses nothing.
    fluid_.for_each([dt, offset = fluid_.density_offset.data(), rate = compression_rate_.data()](
                        std::size_t i) { offset[i] -= dt * rate[i]; });
  }

 private:
  /// The continuity equation lets the volume drift: by each shift, and by a quarter of a layer
  /// wherever new surface forms. Away from the surface the sum knows better, so there the offset
  /// slowly returns to its first value.
  void keep_volume(double speed) {
    const double per_second = speed / (forgetting_spacings * fluid_.scene.conventions.spacing);
    fluid_.for_each([rate = compression_rate_.data(), offset = fluid_.density_offset.data(),
                     u = velocity_.read(), bulk = bulk_offset_,
                     pace = static_cast<Real>(per_second)](std::size_t i) {
      if (u[i] != Vec3<Real>{}) rate[i] += pace * (offset[i] - bulk);
    });
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  double strength_;
  Real surface_fill_, bulk_offset_ = 0;
  VectorField<Real> velocity_;
  Field<Real> compression_rate_;
};

}  // namespace

extern constinit const TermEntry shifting_term = term_entry<ShiftingTerm>(
    "shifting", [](const RunSetup& setup) { return setup.settings.shifting > 0; });

}  // namespace sphbench
