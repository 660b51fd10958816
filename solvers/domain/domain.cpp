#include "solvers/domain/domain.hpp"

#include "solvers/domain/split_domain.hpp"

namespace sphbench {

template <class Real>
std::unique_ptr<Domain<Real>> Domain<Real>::of(const DomainParts<Real>& parts) {
  if (!parts.ranks.is_alone()) return std::make_unique<SplitDomain<Real>>(parts);
  if (parts.period.any()) return std::make_unique<PeriodicDomain<Real>>(parts);
  return std::make_unique<Domain>(parts);
}

template class Domain<float>;
template class Domain<double>;

}  // namespace sphbench
