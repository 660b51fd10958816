#include "verification/ports/dump.hpp"

#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "verification/pass_equivalence.hpp"

namespace sphbench {
namespace {

template <class ValueKernel, class GradientKernel>
class Sum {
 public:
  Sum(const Dump& dump, DumpField field, const Hypothesis& hypothesis, Index i,
      const PredictionExtras& extras)
      : dump_(dump),
        field_(field),
        hypothesis_(hypothesis),
        c_(hypothesis.conventions),
        i_(i),
        extras_(extras),
        w_(c_),
        gradient_(c_) {
    if (extras.stored_as == nullptr) return;
    const Vec3d x = dump.position[i];
    const double size = std::max({std::abs(x.x), std::abs(x.y), std::abs(x.z)}) + c_.support;
    // Either particle may be off along every axis, and the distance itself is rounded.
    slip_ = 2 * std::sqrt(3.0) * (dump.position_precision.rounding(size) + dump.rounding * size) +
            4 * dump.rounding * c_.support;
  }

  Prediction over(std::span<const Near> near) {
    if (field_ == DumpField::density && hypothesis_.self_as_usual) {
      add({c_.mass * w_.value(0), 0, 0}, 0);
    }
    if (field_ == DumpField::neighbours && !hypothesis_.self_as_usual) result_.value.x = 1;
    for (const Near& other : near) {
      const Vec3d x_ij = other.x_ij - hypothesis_.lag * other.v_ij;
      const double reach = c_.support + slip_;
      if (dot(x_ij, x_ij) < reach * reach) add_pair(other.j, x_ij);
    }
    result_.value = hypothesis_.scale * result_.value;
    result_.tolerance *= std::abs(hypothesis_.scale);
    if (field_ == DumpField::neighbours) {
      result_.tolerance += 0.5;
    } else if (extras_.stored_as != nullptr) {
      result_.tolerance += 2 * extras_.stored_as->rounding(length(result_.value));
    }
    return result_;
  }

 private:
  void add(const Vec3d& term, double uncertainty) {
    result_.value += term;
    if (extras_.stored_as == nullptr) return;
    result_.tolerance += allowed_roundings * dump_.rounding * length(term) + uncertainty;
  }

  void add_pair(Index j, const Vec3d& x_ij) {
    const double r = length(x_ij);
    const bool is_wall = j >= dump_.fluid_count;
    const double mass = is_wall ? dump_.boundary_mass[j - dump_.fluid_count] : c_.mass;
    result_.touches_wall = result_.touches_wall || is_wall;
    result_.neighbours += !is_wall && r < c_.support ? 1 : 0;
    Vec3d term;
    double uncertainty = 0;
    if (field_ == DumpField::neighbours) {
      if (is_wall) return;
      term.x = r < c_.support ? 1 : 0;
      uncertainty = std::abs(r - c_.support) <= slip_ ? 1 : 0;
    } else if (field_ == DumpField::density) {
      term.x = mass * w_.value(r);
      if (slip_ > 0) {
        uncertainty = mass * std::abs(w_.value(std::max(r - slip_, 0.0)) - w_.value(r));
      }
    } else {
      const double factor = mass * (dump_.pressure_factor[i_] + dump_.pressure_factor[j]);
      term = -factor * gradient_.gradient(x_ij);
      if (slip_ > 0) {
        const double slope = gradient_.slope(r);
        const double turned = std::abs(slope) * std::min(2.0, slip_ / r);
        const double moved = std::abs(gradient_.slope(std::abs(r - slip_)) - slope);
        const double inputs = dump_.pressure_factor_error[i_] + dump_.pressure_factor_error[j];
        uncertainty = std::abs(factor) * (turned + moved) + mass * inputs * std::abs(slope);
      }
    }
    add(term, uncertainty);
    if (extras_.terms != nullptr && !is_wall) extras_.terms->push_back(hypothesis_.scale * term);
  }

  const Dump& dump_;
  DumpField field_;
  const Hypothesis& hypothesis_;
  const Conventions& c_;
  Index i_;
  const PredictionExtras& extras_;
  ValueKernel w_;
  GradientKernel gradient_;
  /// How far a pair's distance may differ from the one that the port saw.
  double slip_ = 0;
  Prediction result_;
};

}  // namespace

Near near_of(const Dump& dump, Index i, Index j) {
  const Vec3d x_ij = dump.position[i] - dump.position[j];
  return {j, x_ij, dump.velocity[i] - dump.velocity[j], length(x_ij)};
}

Prediction predict(const Dump& dump, DumpField field, const Hypothesis& hypothesis, Index i,
                   std::span<const Near> near, const PredictionExtras& extras) {
  return scalar::with_kernels<double>(hypothesis.conventions, [&](auto value, auto gradient) {
    return Sum<decltype(value), decltype(gradient)>(dump, field, hypothesis, i, extras).over(near);
  });
}

}  // namespace sphbench
