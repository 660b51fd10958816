#pragma once

#include "kernels/search/periodic_images.hpp"
#include "solvers/domain/domain.hpp"

namespace sphbench {

/// Space that repeats, in one process.
template <class Real>
class PeriodicDomain : public Domain<Real> {
 public:
  explicit PeriodicDomain(const DomainParts<Real>& own)
      : Domain<Real>(own), images(own.period, own.support) {}

  void sort(VectorField<Real>& places, const Lineup& lineup) override {
    images.wrap(places, this->parts.team);
    Domain<Real>::sort(places, lineup);
  }

  const CellList* add_ghosts(VectorField<Real>& places) override {
    images.append_to(places, this->parts.team);
    return &images.cells();
  }

  void finish_refresh(typename Domain<Real>::Columns columns) override {
    for (const auto* column : columns) {
      if (column->traits.is_position) {
        images.copy_shifted(column->values->data(), column->axis, this->parts.team);
      } else {
        images.copy(column->values->data(), this->parts.team);
      }
    }
  }

 protected:
  PeriodicImages<Real> images;
};

}  // namespace sphbench
