#include "solvers/matter/bonds.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/simd/layout.hpp"
#include "solvers/setup/lattice.hpp"

namespace sphbench {

using std::numbers::pi;

// In spacings. Longer bonds average the strain over more of a beam's depth, and so soften it.
constexpr double corrected_reach = 2;

CosineKernel::CosineKernel(const Conventions& conventions)
    : h_(conventions.support),
      c_(conventions.dim == 3 ? pi / (8 * std::pow(h_, 4) * (pi / 3 - 8 / pi + 16 / (pi * pi)))
                              : 1 / (std::pow(h_, 3) * (2 - 16 / (pi * pi)))) {}

double CosineKernel::value(double r) const {
  return r < h_ ? c_ * 2 * h_ / pi * (1 - std::sin(pi * r / (2 * h_))) : 0;
}

double CosineKernel::slope(double r) const {
  return r < h_ ? -c_ * std::cos(pi * r / (2 * h_)) : 0;
}

template <class Real>
Bonds<Real>::Bonds(std::size_t particles, const Conventions& c, Elasticity elasticity)
    : kernel_(c),
      is_corrected_(elasticity == Elasticity::corrected),
      support_(is_corrected_ ? std::min(c.support, corrected_reach * c.spacing) : c.support),
      cell_volume_(c.cell_volume()),
      volume_scale_(c.cell_volume() *
                    lattice_sum(c, c.spacing, [&](double r) { return kernel_.value(r); })),
      gradient_scale_(c.dim / (c.cell_volume() *
                               lattice_sum(c, c.spacing, [&](double r) { return -r * slope(r); }))),
      stride_(particles + simd::max_width),
      count_(stride_),
      kernel_sum_(particles, kernel_.value(0)) {}

// The corrected form has Wendland's shape.
template <class Real>
double Bonds<Real>::slope(double r) const {
  return is_corrected_ ? -r * std::pow(std::max(1 - r / support_, 0.0), 3) : kernel_.slope(r);
}

template <class Real>
void Bonds<Real>::join(Index i, Index j, const Vec3d& from_i_to_j) {
  // A lattice has pairs exactly at the support, where rounding would decide; they carry no force.
  const double r = length(from_i_to_j);
  if (r < 0.01 * support_ || r > 0.999 * support_) return;
  for (Index k = 0; k < count_[i]; ++k) {
    if (other(i, k) == j) return;
  }
  add(i, j, from_i_to_j);
  add(j, i, -from_i_to_j);
}

template <class Real>
void Bonds<Real>::add(Index i, Index j, const Vec3d& rest) {
  const std::size_t bond = count_[i]++ * stride_ + i;
  if (bond >= other_.size()) {
    const std::size_t size = count_[i] * stride_;
    other_.resize(size);
    for (Field<Real>* field : {&rest_.x, &rest_.y, &rest_.z, &weight_}) field->resize(size);
  }
  other_[bond] = j;
  rest_.set(bond, rest.as<Real>());
  const double r = length(rest_[bond].template as<double>());
  weight_[bond] = static_cast<Real>(-gradient_scale_ * slope(r) / r);
  ++revision_;
  kernel_sum_[i] += kernel_.value(r);
}

template <class Real>
void Bonds<Real>::remove(Index i, Index j) {
  Index k = 0;
  while (other(i, k) != j) ++k;
  kernel_sum_[i] -= kernel_.value(length(rest(i, k)));
  const std::size_t bond = k * stride_ + i;
  const std::size_t last = --count_[i] * stride_ + i;
  other_[bond] = other_[last];
  rest_.set(bond, rest_[last]);
  weight_[bond] = weight_[last];
  weight_[last] = 0;
  ++revision_;
}

template <class Real>
void Bonds<Real>::part(Index i, Index j) {
  remove(i, j);
  remove(j, i);
}

template <class Real>
void Bonds<Real>::part_from_all(Index i) {
  while (count_[i] > 0) part(i, other(i, 0));
}

template <class Real>
std::vector<Index> Bonds<Real>::groups(const std::vector<bool>& chosen) const {
  std::vector<Index> group(chosen.size());
  std::vector<Index> open;
  Index found = 0;
  for (Index first = 0; first < chosen.size(); ++first) {
    if (!chosen[first] || group[first] != 0) continue;
    group[first] = ++found;
    for (open = {first}; !open.empty();) {
      const Index i = open.back();
      open.pop_back();
      for (Index k = 0; k < count_[i]; ++k) {
        const Index j = other(i, k);
        if (!chosen[j] || group[j] != 0) continue;
        group[j] = found;
        open.push_back(j);
      }
    }
  }
  return group;
}

template <class Real>
void Bonds<Real>::keep(const Archive& archive) {
  const std::size_t particles = kernel_sum_.size();
  revision_ += archive.is_loading() ? 1 : 0;
  archive.array("kernel-sum", kernel_sum_, particles);
  archive.indices("other", other_, particles);
  archive.indices("count", count_, other_.size() / stride_ + 1);
  archive.require(count_.size() == stride_, "count");
  archive.vectors("rest", rest_, other_.size());
  archive.array("weight", weight_, other_.size());
  for (Index i = 0; archive.is_loading() && i < particles; ++i) {
    for (Index k = 0; k < count_[i]; ++k) {
      const Index j = other(i, k);
      Index back = 0;
      while (back < count_[j] && other(j, back) != i) ++back;
      if (back == count_[j]) archive.require(false, "other");
    }
  }
}

template class Bonds<float>;
template class Bonds<double>;

}  // namespace sphbench
