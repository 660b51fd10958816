#include "verification/dumps/summation.hpp"

#include <algorithm>
#include <cmath>

#include "verification/dumps/force_bracket.hpp"
#include "verification/passes/pass_equivalence.hpp"

namespace sphbench {
namespace {

// Codes in double often hold a constant in float, or pi to seven digits. That is no fault.
constexpr double constants_precision = 1e-6;
// Codes guard the division by r in many ways, so a pair closer than this may push or not.
constexpr double guarded_fraction = 1e-3;
// Pairs this far past the cutoff are listed too, as the file's rounding may have moved them out.
constexpr double search_margin = 1.01;

double inverse_power(double x, int n) {
  double product = x;
  for (int k = 1; k < n; ++k) product *= x;
  return 1 / product;
}

}  // namespace

class Summation::OneParticle {
 public:
  OneParticle(Summation& all, Index i, std::vector<PairTerm>* terms)
      : all_(all), dump_(all.dump_), f_(all.formula_), i_(i), terms_(terms), own_(side_of(i)) {
    power_ = dump_.dim + (f_.uses_slope() ? 1 : 0);
    inverse_support_ = 1 / f_.support;
    normaliser_ = inverse_power(f_.support, power_);
    if (f_.is_force() && f_.per != ForcePer::mass) {
      result_.offset_weight = f_.per == ForcePer::volume
                                  ? own_.density
                                  : (f_.per == ForcePer::particle ? own_.mass : 1 / own_.density);
    }
    if (all.observed_ == nullptr) return;
    const double rounding = all.observed_->rounding;
    const Vec3d x = dump_.position[i] - dump_.origin;
    const double size = std::max({std::abs(x.x), std::abs(x.y), std::abs(x.z)}) + f_.support;
    double stored = dump_.position_precision.rounding(size) + rounding * (size + length(f_.period));
    if (f_.lag != 0) {
      const double speed = length(dump_.velocity[i]) + dump_.typical_speed;
      stored += std::abs(f_.lag) * dump_.velocity_precision.rounding(speed);
    }
    // Either particle may be off along every axis, and the distance itself is rounded.
    slip_ = 2 * std::sqrt(3.0) * stored + 4 * rounding * f_.support;
    relative_ = std::max(allowed_roundings * rounding, constants_precision) + dump_.term_rounding;
  }

  Prediction over(std::span<const Near> near) {
    const double reach = all_.reach().radius / search_margin + slip_;
    const bool only_counts =
        f_.field == DumpField::neighbours && f_.pairing == Pairing::uniform && terms_ == nullptr;
    const double surely_counted =
        only_counts ? std::pow(std::max(f_.cutoff * f_.support - slip_, 0.0), 2) : 0;
    for (const Near& other : near) {
      const Vec3d x_ij = all_.separation(i_, other);
      const double r2 = dot(x_ij, x_ij);
      if (r2 >= reach * reach) continue;
      if (r2 < surely_counted && !dump_.is_wall(other.j)) {
        result_.pairs.x += 1;
        result_.neighbours += 1;
      } else {
        add_pair(other.j, x_ij, std::sqrt(r2));
      }
    }
    add_own_term();
    result_.value = f_.scale * (result_.pairs + Vec3d{f_.self * result_.own, 0, 0}) +
                    result_.offset_weight * f_.offset;
    if (f_.least_density > 0 && result_.value.x < f_.least_density) {
      result_.value.x = f_.least_density;
      result_.pairs.x = result_.own = 0;
    }
    if (all_.observed_ != nullptr) finish_tolerance(*all_.observed_);
    return result_;
  }

 private:
  PairSide side_of(Index j) const {
    const double p = dump_.pressure[j];
    return {dump_.mass[j], dump_.density[j], f_.clamps_pressure ? std::max(p, 0.0) : p,
            dump_.density_error[j], dump_.pressure_error[j]};
  }

  PairSide wall_side(Index b) const {
    const WallTerms& walls = f_.walls;
    PairSide side = side_of(b);
    if (walls.pressure == WallPressureForm::own) return side;
    side.pressure = walls.mirrored_share * own_.pressure;
    side.pressure_error = std::abs(walls.mirrored_share) * own_.pressure_error;
    if (walls.pressure == WallPressureForm::extrapolated) {
      const Inner inner = all_.inner_of(b);
      side.pressure = f_.clamps_pressure ? std::max(inner.pressure, 0.0) : inner.pressure;
      side.pressure_error =
          inner.pressure_error + (relative_ + slip_ / f_.support) * std::abs(inner.pressure);
    }
    side.density = walls.density > 0 ? walls.density : own_.density;
    if (walls.state_equation) side.density = walls.state_equation->density_at(side.pressure);
    side.density_error = own_.density_error * (walls.state_equation ? 4 : 1);
    return side;
  }

  /// A pair's term is (with_own + with_other) * direction * radial function.
  struct Pair {
    Index j;
    double r;
    Vec3d direction{1, 0, 0};
    double with_own = 0, with_other = 0, bare = 0;
    /// How far the file's rounded inputs may move with_own + with_other.
    double error = 0;
  };

  void add_pair(Index j, const Vec3d& x_ij, double r) {
    const bool is_wall = dump_.is_wall(j);
    Pair pair{j, r};
    if (is_wall && f_.walls.mass == WallMass::none) {
      result_.walls += 1;
      return;
    }
    const double mass = is_wall ? all_.mass_of(j) : dump_.mass[j];
    if (f_.is_force()) {
      set_force(pair, x_ij, mass, is_wall ? wall_side(j) : side_of(j));
    } else if (f_.field == DumpField::density_change) {
      set_density_change(pair, x_ij, mass);
    } else {
      pair.with_other = f_.density_form == PortDensity::number ? own_.mass : mass;
    }
    if (!add_with_lengths(pair)) return;
    (is_wall ? result_.walls : result_.neighbours) += 1;
  }

  void set_force(Pair& pair, const Vec3d& x_ij, double mass, PairSide other) const {
    other.mass = mass;
    const auto [of_own, of_other] = pressure_factors(f_.force_form, own_, other);
    pair.direction =
        pair.r > coincident_fraction * f_.support ? (-1 / (pair.r + f_.softening)) * x_ij : Vec3d{};
    pair.bare = mass * result_.offset_weight;
    pair.with_own = pair.bare * of_own * own_.pressure;
    pair.with_other = pair.bare * of_other * other.pressure;
    if (slip_ == 0) return;
    const double densities = f_.force_form == ForceForm::rest_density
                                 ? 0
                                 : 3 * std::max(std::abs(own_.density_error / own_.density),
                                                std::abs(other.density_error / other.density));
    const double turned =
        pair.r < guarded_fraction * f_.support ? 1 : std::min(2.0, slip_ / pair.r);
    pair.error = std::abs(pair.bare) * (std::abs(of_own) * own_.pressure_error +
                                        std::abs(of_other) * other.pressure_error) +
                 (densities + turned) * (std::abs(pair.with_own) + std::abs(pair.with_other));
  }

  void set_density_change(Pair& pair, const Vec3d& x_ij, double mass) {
    if (pair.r <= coincident_fraction * f_.support) return;
    const double density = dump_.density[pair.j] > 0 ? dump_.density[pair.j] : own_.density;
    const Vec3d v_ij = dump_.velocity[i_] - dump_.velocity[pair.j];
    if (f_.by_volumes) mass *= own_.density / density;
    pair.with_other = mass * dot(v_ij, x_ij) / pair.r;
    if ((f_.diffuses_into_walls || !dump_.is_wall(pair.j)) && pair.r < f_.cutoff * f_.support) {
      result_.own += 2 * dump_.mass[pair.j] / density * (own_.density - density) / pair.r *
                     normaliser_ * f_.radial(pair.r * inverse_support_);
    }
    if (slip_ == 0) return;
    const double speed = length(dump_.velocity[i_]) + length(v_ij);
    pair.error = mass * (4 * dump_.velocity_precision.rounding(speed) +
                         length(v_ij) * std::min(2.0, slip_ / pair.r));
  }

  /// Returns whether the pair is within the cutoff.
  bool add_with_lengths(const Pair& pair) {
    const double whole = pair.with_own + pair.with_other;
    const double h_i = dump_.h[i_];
    const double h_j = dump_.h[pair.j];
    switch (f_.pairing) {
      case Pairing::uniform:
        return add_term(pair, 1, whole);
      case Pairing::own:
        return add_term(pair, h_i, whole);
      case Pairing::other:
        return add_term(pair, h_j, whole);
      case Pairing::mean_length:
        return add_term(pair, (h_i + h_j) / 2, whole);
      case Pairing::mean_kernel:
        return add_two_terms(pair, whole / 2, whole / 2);
      case Pairing::each:
        return add_two_terms(pair, pair.with_own, pair.with_other);
      case Pairing::each_with_grad_h:
        break;
    }
    return add_two_terms(pair, pair.with_own / all_.inner_of(i_).omega,
                         pair.with_other / all_.inner_of(pair.j).omega);
  }

  bool add_two_terms(const Pair& pair, double at_own_h, double at_other_h) {
    const bool within_own = add_term(pair, dump_.h[i_], at_own_h);
    return add_term(pair, dump_.h[pair.j], at_other_h) || within_own;
  }

  bool add_term(const Pair& pair, double h, double factor) {
    const double inverse_support = h == 1 ? inverse_support_ : inverse_support_ / h;
    const double u = pair.r * inverse_support;
    const double slip = slip_ * inverse_support;
    if (u >= f_.cutoff + slip) return false;
    const bool within = u < f_.cutoff;
    const bool at_cutoff = u > f_.cutoff - slip;
    if (f_.field == DumpField::neighbours) {
      result_.pairs.x += within ? 1 : 0;
      result_.tolerance += at_cutoff ? 1 : 0;
      if (terms_ != nullptr && within) terms_->push_back({pair.j, u, {1, 0, 0}, {}});
      return within;
    }
    const double normaliser = h == 1 ? normaliser_ : normaliser_ * inverse_power(h, power_);
    const double radial = f_.radial(std::min(u, f_.cutoff));
    if (slip > 0) {
      const double moved = std::abs(f_.radial(std::abs(u - slip)) - radial);
      result_.tolerance +=
          normaliser *
          (std::abs(factor) * (moved + (at_cutoff ? 1 : relative_) * std::abs(radial)) +
           pair.error * std::abs(radial));
    }
    if (!within) return false;
    const Vec3d weight = (factor * normaliser) * pair.direction;
    result_.pairs += radial * weight;
    if (f_.density_form == PortDensity::shepard) {
      filter_ += radial * weight.x / all_.inner_of(pair.j).number_density;
    }
    if (terms_ != nullptr) {
      terms_->push_back({pair.j, u, weight, (pair.bare * normaliser) * pair.direction});
    }
    return true;
  }

  void add_own_term() {
    if (f_.field == DumpField::neighbours) result_.own = 1;
    if (f_.field != DumpField::density) return;
    const double h = f_.pairing == Pairing::uniform ? 1 : dump_.h[i_];
    result_.own = own_.mass * normaliser_ * inverse_power(h, power_) * f_.radial(0);
    result_.tolerance += relative_ * std::abs(f_.self * result_.own);
    if (f_.density_form != PortDensity::shepard) return;
    const double unfiltered = result_.pairs.x + result_.own;
    filter_ += result_.own / unfiltered;
    result_.pairs.x /= filter_;
    result_.own /= filter_;
    // The sum, the filter and the densities inside it may each be off.
    result_.tolerance *= 3 / filter_;
  }

  void finish_tolerance(const Observed& observed) {
    if (f_.field == DumpField::neighbours) {
      result_.tolerance = f_.scale * result_.tolerance + 0.5;
      return;
    }
    result_.tolerance = std::abs(f_.scale) * result_.tolerance +
                        relative_ * std::abs(result_.offset_weight) * length(f_.offset) +
                        2 * observed.precision.rounding(length(result_.value)) +
                        (observed.allowance.empty() ? 0 : observed.allowance[i_]);
  }

  Summation& all_;
  const Dump& dump_;
  const Formula& f_;
  Index i_;
  std::vector<PairTerm>* terms_;
  PairSide own_;
  int power_;
  double inverse_support_, normaliser_;
  /// How far a pair's distance may differ from the one that the port saw.
  double slip_ = 0;
  double relative_ = 0;
  /// Shepard's denominator.
  double filter_ = 0;
  Prediction result_;
};

Summation::Summation(const Dump& dump, Neighbours& neighbours, const Formula& formula,
                     const Observed* observed)
    : dump_(dump),
      neighbours_(neighbours),
      formula_(formula),
      observed_(observed),
      kernel_(formula.walls.kernel.value_or(
          formula.uses_slope() ? Radial(Radial::Kind::value, formula.radial.kernel(), dump.dim)
                               : formula.radial)) {}

Reach Summation::reach() const {
  const double h = formula_.pairing == Pairing::uniform ? 1 : dump_.largest_h;
  return {search_margin * formula_.cutoff * formula_.support * h, formula_.lag, formula_.period};
}

Vec3d Summation::separation(Index i, const Near& near) const {
  Vec3d x_ij = dump_.position[i] - dump_.position[near.j];
  const Vec3d& period = formula_.period;
  x_ij -= {near.image[0] * period.x, near.image[1] * period.y, near.image[2] * period.z};
  if (formula_.lag != 0) x_ij -= formula_.lag * (dump_.velocity[i] - dump_.velocity[near.j]);
  return x_ij;
}

bool Summation::needs_inner(bool of_wall) const {
  const WallTerms& walls = formula_.walls;
  if (formula_.density_form == PortDensity::shepard ||
      formula_.pairing == Pairing::each_with_grad_h)
    return true;
  return of_wall && walls.mass != WallMass::none &&
         (walls.mass == WallMass::weighted ||
          (formula_.is_force() && walls.pressure == WallPressureForm::extrapolated));
}

Summation::Inner Summation::inner_sums(Index j, std::span<const Near> near) {
  const bool for_filter = formula_.density_form == PortDensity::shepard;
  const bool counts_walls = formula_.walls.mass != WallMass::none;
  const double normaliser = inverse_power(formula_.support, dump_.dim);
  Inner inner{(for_filter ? dump_.mass[j] : 1) * normaliser * kernel_(0)};
  double fluid_weight = 0;
  for (const Near& other : near) {
    const Vec3d x_jk = separation(j, other);
    const double u = length(x_jk) / formula_.support;
    if (u >= formula_.cutoff) continue;
    const double w = normaliser * kernel_(u);
    const Index k = other.j;
    if (for_filter) {
      if (counts_walls || !dump_.is_wall(k)) inner.number_density += dump_.mass[k] * w;
    } else if (dump_.is_wall(k)) {
      inner.number_density += w;
    } else if (formula_.is_force()) {
      const double p = dump_.pressure[k];
      fluid_weight += w;
      inner.pressure += w * ((formula_.clamps_pressure ? std::max(p, 0.0) : p) +
                             dump_.density[k] * dot(formula_.walls.gravity, x_jk));
      inner.pressure_error = std::max(inner.pressure_error, dump_.pressure_error[k]);
    }
  }
  if (fluid_weight > 0) inner.pressure /= fluid_weight;
  if (formula_.pairing == Pairing::each_with_grad_h) inner.omega = omega_of(j, near);
  return inner;
}

double Summation::omega_of(Index j, std::span<const Near> near) const {
  // 1 + h / (dim rho) d rho / dh, in which the kernel's own values cancel.
  double sum = dump_.mass[j] * kernel_(0);
  double moment = 0;
  for (const Near& other : near) {
    const double u = length(separation(j, other)) / (formula_.support * dump_.h[j]);
    if (u >= formula_.cutoff) continue;
    sum += dump_.mass[other.j] * kernel_(u);
    moment -= dump_.mass[other.j] * u * formula_.radial(u);
  }
  return moment > 0 ? moment / (dump_.dim * sum) : 1;
}

Summation::Inner Summation::inner_of(Index j) {
  if (!all_inner_.empty()) return all_inner_[j];
  const auto [place, is_new] = some_inner_.try_emplace(j);
  if (is_new) place->second = inner_sums(j, neighbours_.around(j, reach()));
  return place->second;
}

double Summation::mass_of(Index j) {
  const WallTerms& walls = formula_.walls;
  if (walls.mass == WallMass::weighted) return walls.weight / inner_of(j).number_density;
  return walls.weight * dump_.mass[j];
}

Prediction Summation::at(Index i, std::vector<PairTerm>* terms) {
  // Before the list is taken, since asking for it again would end its life.
  if (formula_.pairing == Pairing::each_with_grad_h) inner_of(i);
  return OneParticle(*this, i, terms).over(neighbours_.around(i, reach()));
}

std::vector<Prediction> Summation::everywhere(Team& team) {
  const auto fluid = static_cast<Index>(dump_.fluid_count);
  const auto all = static_cast<Index>(dump_.position.size());
  if (needs_inner(true)) {
    std::vector<Inner> inner(all);
    neighbours_.for_each(
        needs_inner(false) ? 0 : fluid, all, reach(), team,
        [&](Index j, std::span<const Near> near) { inner[j] = inner_sums(j, near); });
    all_inner_ = std::move(inner);
  }
  std::vector<Prediction> predictions(fluid);
  neighbours_.for_each(0, fluid, reach(), team, [&](Index i, std::span<const Near> near) {
    predictions[i] = OneParticle(*this, i, nullptr).over(near);
  });
  return predictions;
}

}  // namespace sphbench
