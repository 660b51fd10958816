#include "solvers/matter/elastic_forces.hpp"

#include "solvers/matter/stress.hpp"

namespace sphbench {
namespace {

// Of twice the shear modulus. A gradient alone does not see particles that zigzag, and makes a beam
// of few layers too soft. This much gives it back its stiffness, found by trial at 5 layers.
constexpr double hourglass_share = 0.75;

double von_mises(const Mat3d& stress) {
  return std::sqrt(1.5) * size_of(deviator_of(stress));
}

template <class Real>
void set_quad(Field<Real>& quads, std::size_t i, const Vec3<Real>& vector, Real scalar) {
  quads[4 * i] = vector.x;
  quads[4 * i + 1] = vector.y;
  quads[4 * i + 2] = vector.z;
  quads[4 * i + 3] = scalar;
}

}  // namespace

template <class Real>
ElasticForces<Real>::ElasticForces(Fluid<Real>& fluid, Bonds<Real>& bonds)
    : solid(fluid.size()),
      young(fluid.size()),
      viscosity(fluid.size()),
      fluid_(fluid),
      bonds_(bonds),
      points_(4 * bonds.rows().stride),
      stretch_(fluid.size()),
      plastic_(fluid.size()),
      stress_size_(fluid.size()),
      force_(fluid.size()),
      is_corrected_(fluid.scene.elasticity == Elasticity::corrected),
      corrections_(is_corrected_ ? fluid.size() : 0),
      strain_(corrections_.size()) {
  gradient_.fill(force_);
  stress_rows_.fill(points_);
}

template <class Real>
void ElasticForces<Real>::compute(double dt) {
  compute_gradients();
  if (break_bonds()) compute_gradients();
  trace("gradient-of-ux", gradient_[0]);
  trace("gradient-of-uy", gradient_[1]);
  trace("gradient-of-uz", gradient_[2]);
  if (is_corrected_ && corrected_revision_ != bonds_.revision()) {
    renew_corrections();
    dt = 0;  // Other bonds give another strain, which is no motion to damp.
  }
  if (is_corrected_) springs_ = points_;
  fluid_.for_each([this, dt](std::size_t i) {
    const Mat3d sum{gradient_[0][i].template as<double>(), gradient_[1][i].template as<double>(),
                    gradient_[2][i].template as<double>()};
    Mat3d applied;
    stress_size_[i] = 0;
    if (is_corrected_) springs_[4 * i + 3] = 0;
    if (solid[i] != nullptr)
      applied = is_corrected_ ? corrected_stress(i, sum, dt) : thesis_stress(i, sum);
    for (int row = 0; row < 3; ++row) {
      set_quad(stress_rows_[static_cast<std::size_t>(row)], i, applied[row].as<Real>(),
               points_[4 * i + 3]);
    }
  });
  fluid_.neighbourhood().run(ElasticForce<Real>{
      bonds_.rows(),
      {{{stress_rows_[0].data()}, {stress_rows_[1].data()}, {stress_rows_[2].data()}}},
      force_.write()});
  if (is_corrected_)
    fluid_.neighbourhood().run(BondPull<Real>{bonds_.rows(), {springs_.data()}, force_.write()});
  trace("elastic-force", force_);
}

template <class Real>
void ElasticForces<Real>::trace(const char* name, VectorField<Real>& values) {
  if (!fluid_.tracer) return;
  VectorField<double> shown = converted<double>(values);
  fluid_.tracer(name, 3, shown);
  values = converted<Real>(shown);
}

template <class Real>
void ElasticForces<Real>::trace_volumes() {
  if (!fluid_.tracer) return;
  VectorField<double> shown(fluid_.size());
  for (std::size_t i = 0; i < shown.size(); ++i) shown.x[i] = points_[4 * i + 3];
  fluid_.tracer("body-volume", 1, shown);
  for (std::size_t i = 0; i < shown.size(); ++i) points_[4 * i + 3] = static_cast<Real>(shown.x[i]);
}

template <class Real>
void ElasticForces<Real>::compute_gradients() {
  fluid_.for_each([this](std::size_t i) {
    set_quad(points_, fluid_.id[i], fluid_.position[i], bonds_.volume(fluid_.id[i]));
  });
  trace_volumes();
  fluid_.neighbourhood().run(
      DisplacementGradient<Real>{bonds_.rows(),
                                 {points_.data()},
                                 {gradient_[0].write(), gradient_[1].write(), gradient_[2].write()},
                                 stretch_.data()});
}

template <class Real>
bool ElasticForces<Real>::break_bonds() {
  const Quads<Real> points{points_.data()};
  bool broke = false;
  for (Index i = 0; i < solid.size(); ++i) {
    if (solid[i] == nullptr ||
        stretch_[i] <= solid[i]->fracture_stretch * solid[i]->fracture_stretch)
      continue;
    for (Index k = bonds_.count(i); k-- > 0;) {
      const Index j = bonds_.other(i, k);
      if (length(points.vector(j) - points.vector(i)) <=
          solid[i]->fracture_stretch * length(bonds_.rest(i, k)))
        continue;
      bonds_.part(i, j);
      broke = has_broken_ = true;
    }
  }
  return broke;
}

template <class Real>
void ElasticForces<Real>::renew_corrections() {
  corrected_revision_ = bonds_.revision();
  fluid_.for_each([this](std::size_t particle) {
    const auto i = static_cast<Index>(particle);
    Mat3d moment;
    for (Index k = 0; k < bonds_.count(i); ++k) {
      const Vec3d rest = bonds_.rest(i, k);
      moment += outer(bonds_.volume(bonds_.other(i, k)) * bonds_.weight(i, k) * rest, rest);
    }
    corrections_[i] = GradientCorrection(moment);
  });
}

// Left to itself the compiler calls each product of matrices, at twice the cost.
template <class Real>
[[gnu::flatten]] Mat3d ElasticForces<Real>::thesis_stress(std::size_t i, const Mat3d& gradient) {
  const Mat3d stress = stress_of(strain_of(gradient), *solid[i], young[i], plastic_[i]);
  stress_size_[i] = von_mises(stress);
  return (Mat3d::identity() + gradient) * stress;
}

// Total Lagrangian SPH. The forces are the gradient of an energy that no rigid turn changes, so
// they keep both momenta.
template <class Real>
[[gnu::flatten]] Mat3d ElasticForces<Real>::corrected_stress(std::size_t i, const Mat3d& sum,
                                                             double dt) {
  const auto& [spanned, factor] = corrections_[i];
  const Mat3d gradient = sum * factor;
  const Mat3d strain = strain_of(gradient, spanned);
  Mat3d stress = stress_of(strain, *solid[i], young[i], plastic_[i]);
  stress_size_[i] = von_mises(stress);
  if (dt > 0) stress += 2 * viscosity[i] / dt * (strain - strain_[i]);
  strain_[i] = strain;
  const double stiffness = hourglass_share * young[i] / (1 + solid[i]->poisson);
  const double volume = points_[4 * i + 3];
  springs_[4 * i + 3] = static_cast<Real>(stiffness * volume * volume);
  return (spanned + gradient) * (stress * factor - Mat3d::diagonal(stiffness));
}

template class ElasticForces<float>;
template class ElasticForces<double>;

}  // namespace sphbench
