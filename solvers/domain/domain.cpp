#include "solvers/domain/domain.hpp"

#include "kernels/search/periodic_images.hpp"

namespace sphbench {
namespace {

template <class Real>
class PeriodicDomain final : public Domain<Real> {
 public:
  PeriodicDomain(const Scene& scene, Team& team)
      : team_(team), images_(scene.period(), scene.conventions.support) {}

  void rehome(VectorField<Real>& position) override { images_.wrap(position, team_); }

  const CellList* add_ghosts(VectorField<Real>& position) override {
    images_.append_to(position, team_);
    return &images_.cells();
  }

  void refresh(const typename Fields<Real>::Column& column) override {
    if (column.traits.is_position) {
      images_.copy_shifted(column.values->data(), column.axis, team_);
    } else {
      images_.copy(column.values->data(), team_);
    }
  }

 private:
  Team& team_;
  PeriodicImages<Real> images_;
};

}  // namespace

template <class Real>
std::unique_ptr<Domain<Real>> Domain<Real>::of(const Scene& scene, Team& team) {
  if (scene.period().any()) return std::make_unique<PeriodicDomain<Real>>(scene, team);
  return std::make_unique<Domain>();
}

template class Domain<float>;
template class Domain<double>;

}  // namespace sphbench
