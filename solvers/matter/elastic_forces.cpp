#include "solvers/matter/elastic_forces.hpp"

#include "solvers/matter/stress.hpp"

namespace sphbench {
namespace {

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
      fluid_(fluid),
      bonds_(bonds),
      points_(4 * bonds.rows().stride),
      stretch_(fluid.size()),
      plastic_(fluid.size()),
      stress_size_(fluid.size()),
      force_(fluid.size()) {
  gradient_.fill(force_);
  stress_rows_.fill(points_);
}

template <class Real>
void ElasticForces<Real>::compute() {
  compute_gradients();
  if (break_bonds()) compute_gradients();
  trace("gradient-of-ux", gradient_[0]);
  trace("gradient-of-uy", gradient_[1]);
  trace("gradient-of-uz", gradient_[2]);
  fluid_.for_each([this](std::size_t i) { compute_stress(i); });
  fluid_.neighbourhood().run(ElasticForce<Real>{
      bonds_.rows(),
      {{{stress_rows_[0].data()}, {stress_rows_[1].data()}, {stress_rows_[2].data()}}},
      force_.write()});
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
void ElasticForces<Real>::compute_stress(std::size_t i) {
  Mat3d stress;
  Mat3d applied;
  if (solid[i] != nullptr) {
    const Mat3d gradient{gradient_[0][i].template as<double>(),
                         gradient_[1][i].template as<double>(),
                         gradient_[2][i].template as<double>()};
    stress = stress_of(gradient, *solid[i], young[i], plastic_[i]);
    applied = (Mat3d::identity() + gradient) * stress;
  }
  stress_size_[i] = std::sqrt(1.5) * size_of(deviator_of(stress));
  for (int row = 0; row < 3; ++row) {
    set_quad(stress_rows_[static_cast<std::size_t>(row)], i, applied[row].as<Real>(),
             points_[4 * i + 3]);
  }
}

template class ElasticForces<float>;
template class ElasticForces<double>;

}  // namespace sphbench
