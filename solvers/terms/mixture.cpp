#include <algorithm>

#include "solvers/stepping/dynamics.hpp"
#include "solvers/terms/viscosity.hpp"

namespace sphbench {
namespace {

// A solve takes at least this share of its mean iterations, over about a bounce of deep fluid.
constexpr double kept_share = 0.75, remembered_steps = 100;

/// Several fluids in the number-density form of Solenthaler's chapter 4. The fluid's density stays
/// in the heaviest material's terms, m delta, so that all particles share one rest density.
template <class Real>
class Mixture final : public Term<Real> {
 public:
  Mixture(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics), fluid_(dynamics.fluid) {
    fluid_.fields.add_persistent("mass-ratio", fluid_.mass_ratio);
    fluid_.fields.add_persistent("material", material_, {.shown = Shown::as_whole_number});
    fluid_.fields.add_persistent("dynamic-viscosity", mu_);
    const Field<Index>& material = setup.initial.material;
    for (std::size_t i = 0; i < material.size(); ++i) assign(i, material[i]);
  }

  void adopt(std::size_t first, std::size_t material) override {
    for (std::size_t i = first; i < fluid_.size(); ++i) assign(i, material);
  }

  void add_acceleration() override {
    fluid_.run(MixtureViscosity<Real>{fluid_.velocity.read(), fluid_.density.data(),
                                      fluid_.mass_ratio.data(), mu_.data(),
                                      fluid_.acceleration.write()});
  }

  /// The number of iterations sets each fluid's stiffness, but the fluid with most particles sets
  /// that number. If it fell at once, a heavy layer would sag, and then fling the light one.
  void after_step(const StepSpan& /*step*/) override {
    if (fluid_.scene.least_mass_ratio() == 1) return;
    const auto iterations = static_cast<double>(dynamics_.solve_errors.size());
    usual_iterations_ += (iterations - usual_iterations_) / remembered_steps;
    dynamics_.least_iterations = static_cast<int>(kept_share * usual_iterations_);
  }

  /// Makes the densities the physical ones of Solenthaler (4.2).
  void describe(Particles& particles) const override {
    particles.material = converted<Index>(particles.other("material"));
    const Field<double> ratio = fluid_.routes().to_homes(fluid_.mass_ratio.data());
    for (std::size_t i = 0; i < ratio.size(); ++i) particles.density[i] *= ratio[i];
  }

  void keep(const Archive& archive) override {
    const auto count = static_cast<Real>(fluid_.scene.materials.size());
    archive.require(std::all_of(material_.data(), material_.data() + fluid_.size(),
                                [&](Real material) { return material >= 0 && material < count; }),
                    "material");
    if (archive.has("usual-iterations")) archive("usual-iterations", usual_iterations_);
    archive.require(usual_iterations_ >= 0 && usual_iterations_ <= iterations_range.high,
                    "usual-iterations");
    dynamics_.least_iterations = static_cast<int>(kept_share * usual_iterations_);
  }

 private:
  void assign(std::size_t i, std::size_t material) {
    const Scene& scene = fluid_.scene;
    material_[i] = static_cast<Real>(material);
    fluid_.mass_ratio[i] = static_cast<Real>(scene.mass_ratio(material));
    mu_[i] = static_cast<Real>(fluid_.mass_ratio[i] * scene.conventions.rest_density *
                               scene.materials[material].viscosity);
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Field<Real> material_, mu_;
  double usual_iterations_ = 0;
};

/// A light particle among viscous heavy ones is braked the hardest.
StepLimit mixture_step_limit(const Scene& scene) {
  if (!scene.is_mixture()) return {};
  const auto most = [](const Material& m) {
    return std::max(m.viscosity, m.solid ? m.solid->viscosity : 0);
  };
  double nu = 0;
  for (const Material& own : scene.materials) {
    for (const Material& other : scene.materials)
      nu = std::max(nu, (most(own) + most(other) * other.density / own.density) / 2);
  }
  return viscous_step_limit(scene.conventions, nu);
}

}  // namespace

extern constinit const TermEntry mixture_term = term_entry<Mixture>(
    "mixture", [](const RunSetup& setup) { return setup.scene.is_mixture(); }, mixture_step_limit);

}  // namespace sphbench
