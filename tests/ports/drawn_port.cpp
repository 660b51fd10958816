#include "tests/ports/drawn_port.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

namespace sphbench::test {
namespace {

using Complex = std::complex<double>;

/// Up to a factor, at q = r / H. Complex, so that a tiny imaginary step gives the exact slope.
Complex unnormalised(KernelKind kernel, Complex q) {
  const auto tail = [&](double end, int n) { return q.real() < end ? std::pow(end - q, n) : 0; };
  switch (kernel) {
    case KernelKind::cubic:
      return tail(1, 3) - 4.0 * tail(0.5, 3);
    case KernelKind::quartic:
      return tail(1, 4) - 5.0 * tail(0.6, 4) + 10.0 * tail(0.2, 4);
    case KernelKind::quintic:
      return tail(1, 5) - 6.0 * tail(2.0 / 3, 5) + 15.0 * tail(1.0 / 3, 5);
    case KernelKind::wendland:
      return tail(1, 4) * (1.0 + 4.0 * q);
    case KernelKind::wendland_c4:
      return tail(1, 6) * (3.0 + 18.0 * q + 35.0 * q * q);
    case KernelKind::wendland_c6:
      return tail(1, 8) * (1.0 + 8.0 * q + 25.0 * q * q + 32.0 * q * q * q);
    case KernelKind::mueller:
    case KernelKind::poly6:
      return tail(1, 3) * std::pow(1.0 + q, 3);
    case KernelKind::spiky:
      return tail(1, 3);
    case KernelKind::quadratic:
      return tail(1, 2);
    case KernelKind::gaussian:
      break;
  }
  return std::exp(-9.0 * q * q);
}

class DrawnKernel {
 public:
  DrawnKernel(KernelKind kernel, int dim) : kernel_(kernel), dim_(dim) {
    // Simpson's rule, out to where a Gaussian ends too, with nodes on every spline's breaks.
    constexpr int steps = 1800;
    double integral = 0;
    for (int k = 1; k < steps; ++k) {
      const double q = 2.0 * k / steps;
      integral += (k % 2 == 1 ? 4 : 2) * std::pow(q, dim - 1) * unnormalised(kernel, q).real();
    }
    norm_ = 3.0 * steps / (2 * integral * 2 * (dim - 1) * std::numbers::pi);
  }
  double value(double r, double support) const {
    return r < support ? norm_ * unnormalised(kernel_, r / support).real() / std::pow(support, dim_)
                       : 0;
  }
  double slope(double r, double support) const {
    constexpr double step = 1e-30;
    if (r >= support) return 0;
    return norm_ * unnormalised(kernel_, {r / support, step}).imag() / step /
           std::pow(support, dim_ + 1);
  }

 private:
  KernelKind kernel_;
  int dim_;
  double norm_;
};

struct Particle {
  Vec3d x, v{}, a{};
  double mass = 0, support = 0, density = 0, pressure = 0;
  bool is_wall = false;
};

struct Pair {
  std::size_t j;
  Vec3d x_ij;
  double r, support;
};

class Frame {
 public:
  explicit Frame(const DrawnPort& port)
      : port_(port), random_(port.seed + 77), kernel_(port.kernel, port.dim) {
    place();
    find_pairs();
    weigh_walls();
    sum_densities();
    set_pressures();
    for (std::size_t i = 0; i < fluid_; ++i) all_[i].a = acceleration(i);
    if (port.slip != Slip::stale) return;
    for (Particle& p : all_) p.x += 0.03 * port.spacing * p.v;
  }

  ParticleTable table() const {
    ParticleTable table;
    table.id.resize(port_.edge == Edge::wall_rows ? all_.size() : fluid_);
    std::iota(table.id.begin(), table.id.end(), 0);
    const auto put = [&](Quantity quantity, double value) {
      auto& column = table.values.of(quantity);
      if (!column) column.emplace();
      column->push_back(stored(value));
    };
    for (std::size_t i = 0; i < table.size(); ++i) {
      const Particle& p = all_[i];
      for (int axis = 0; axis < port_.dim; ++axis) {
        put(component(Quantity::x, axis), p.x[axis]);
        put(component(Quantity::vx, axis), p.v[axis]);
        put(component(Quantity::pressure_ax, axis), p.a[axis]);
      }
      put(Quantity::density, p.is_wall ? 0 : p.density);
      put(Quantity::pressure, p.is_wall ? 0 : p.pressure);
      if (port_.masses_vary) put(Quantity::mass, p.is_wall ? port_.mass : p.mass);
      if (port_.lengths_vary) put(Quantity::h, p.support / 2);
      if (port_.edge == Edge::wall_rows) put(Quantity::type, p.is_wall ? 0 : 3);
    }
    return table;
  }

  VectorField<double> walls() const {
    VectorField<double> walls;
    for (std::size_t b = fluid_; port_.edge == Edge::wall_file && b < all_.size(); ++b) {
      walls.push_back({stored(all_[b].x.x), stored(all_[b].x.y), stored(all_[b].x.z)});
    }
    return walls;
  }

 private:
  double stored(double value) const {
    if (port_.digits == Digits::all) return value;
    if (port_.digits == Digits::of_float) return static_cast<float>(value);
    return std::stod(fmt::format("{:.{}g}", value, port_.digits == Digits::nine ? 9 : 7));
  }

  void place() {
    const int side = port_.dim == 2 ? 17 : 8;
    period_ = port_.edge == Edge::periodic ? side * port_.spacing : 0;
    const Vec3d origin = 5 * port_.spacing * random_.vector(port_.dim);
    const auto add_layer = [&](int y, bool is_wall) {
      for (int k = 0; k < (port_.dim == 2 ? side : side * side); ++k) {
        const int z = k / side;
        Particle p{origin + port_.spacing * Vec3d{1.0 * (k % side), 1.0 * y, 1.0 * z}};
        p.is_wall = is_wall;
        p.mass = port_.mass;
        p.support = port_.support;
        if (!is_wall) {
          p.x += port_.jitter * port_.spacing * random_.vector(port_.dim);
          p.v = random_.vector(port_.dim);
          if (port_.masses_vary) p.mass *= 1 + 0.2 * random_.signed_unit();
          if (port_.lengths_vary) p.support *= 1 + 0.1 * random_.signed_unit();
        }
        all_.push_back(p);
      }
    };
    for (int y = 0; y < side; ++y) add_layer(y, false);
    fluid_ = all_.size();
    if (port_.edge != Edge::wall_rows && port_.edge != Edge::wall_file) return;
    for (const int y : {-1, -2}) add_layer(y, true);
  }

  void find_pairs() {
    pairs_.resize(all_.size());
    int close_pairs = 0;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        Vec3d x_ij = all_[i].x - all_[j].x;
        // Along x alone for every other seed.
        for (int axis = 0; period_ > 0 && axis < (port_.seed % 2 == 0 ? 1 : port_.dim); ++axis) {
          x_ij[axis] -= period_ * std::round(x_ij[axis] / period_);
        }
        const double support = (all_[i].support + all_[j].support) / 2;
        const double r = length(x_ij);
        if (r >= support) continue;
        const bool may_be_lost = port_.slip == Slip::lost_pairs && i < fluid_;
        if (may_be_lost && r < 0.8 * support && ++close_pairs % 200 == 0) continue;
        pairs_[i].push_back({j, x_ij, r, support});
        pairs_[j].push_back({i, -x_ij, r, support});
      }
    }
  }

  void weigh_walls() {
    for (std::size_t b = fluid_; b < all_.size() && port_.wall_mass == WallMass::weighted; ++b) {
      double number = kernel_.value(0, port_.support);
      for (const Pair& pair : pairs_[b]) {
        if (all_[pair.j].is_wall) number += kernel_.value(pair.r, port_.support);
      }
      all_[b].mass = port_.rest_density / number;
    }
  }

  void sum_densities() {
    const Slip slip = port_.slip;
    const double self = slip == Slip::missing_self ? 0 : (slip == Slip::self_term ? 0.7 : 1);
    for (std::size_t i = 0; i < fluid_; ++i) {
      Particle& p = all_[i];
      p.density = self * p.mass * kernel_.value(0, p.support);
      for (const Pair& pair : pairs_[i]) {
        const double mass = port_.density_form == PortDensity::number ? p.mass : all_[pair.j].mass;
        p.density +=
            (slip == Slip::doubled_pairs ? 2 : 1) * mass * kernel_.value(pair.r, pair.support);
      }
      if (slip == Slip::density_scale) p.density *= 1.004;
    }
    if (port_.density_form != PortDensity::shepard) return;
    const std::vector<Particle> plain = all_;
    for (std::size_t i = 0; i < fluid_; ++i) {
      double filter = plain[i].mass / plain[i].density * kernel_.value(0, port_.support);
      for (const Pair& pair : pairs_[i]) {
        filter += plain[pair.j].mass / plain[pair.j].density * kernel_.value(pair.r, pair.support);
      }
      all_[i].density /= filter;
    }
  }

  double used(double pressure) const { return port_.clamps ? std::max(pressure, 0.0) : pressure; }

  void set_pressures() {
    // A stiffness that gives accelerations of about 100 in any units.
    const double stiffness = 100 * port_.rest_density * port_.spacing;
    for (std::size_t i = 0; i < fluid_; ++i) {
      all_[i].pressure = port_.seed % 3 == 0
                             ? stiffness * (0.6 + random_.signed_unit())
                             : 5 * stiffness * (all_[i].density / port_.rest_density - 0.8);
    }
    for (std::size_t b = fluid_; b < all_.size(); ++b) {
      double weight = 0;
      for (const Pair& pair : pairs_[b]) {
        if (all_[pair.j].is_wall) continue;
        weight += kernel_.value(pair.r, port_.support);
        all_[b].pressure += kernel_.value(pair.r, port_.support) * used(all_[pair.j].pressure);
      }
      if (weight > 0) all_[b].pressure /= weight;
    }
  }

  double bracket(const Particle& i, Particle j) const {
    const double p_i = used(i.pressure);
    if (j.is_wall) j.density = i.density;
    const bool mirrors = j.is_wall && port_.wall_pressure == WallPressureForm::mirrored;
    const double p_j = mirrors ? port_.mirrored_share * p_i : used(j.pressure);
    const double v_i = i.mass / i.density;
    const double v_j = j.mass / j.density;
    switch (port_.force_form) {
      case ForceForm::averaged:
        return j.mass * (p_i + p_j) / (2 * i.density * j.density);
      case ForceForm::product:
        return j.mass * (p_i + p_j) / (i.density * j.density);
      case ForceForm::rest_density:
        return j.mass * (p_i + p_j) / (port_.rest_density * port_.rest_density);
      case ForceForm::adami:
        return (v_i * v_i + v_j * v_j) / i.mass * (j.density * p_i + i.density * p_j) /
               (i.density + j.density);
      case ForceForm::number:
        return (p_i * v_i * v_i + p_j * v_j * v_j) / i.mass;
      default:
        return j.mass * (p_i / (i.density * i.density) + p_j / (j.density * j.density));
    }
  }

  Vec3d acceleration(std::size_t i) {
    const Slip slip = port_.slip;
    if (!gradient_) {
      const KernelKind own = port_.kernel == KernelKind::mueller ? KernelKind::spiky : port_.kernel;
      const KernelKind other =
          own == KernelKind::wendland ? KernelKind::cubic : KernelKind::wendland;
      gradient_.emplace(slip == Slip::other_slope ? other : own, port_.dim);
    }
    Vec3d a;
    for (const Pair& pair : pairs_[i]) {
      const double support = pair.support * (slip == Slip::force_support ? 0.9 : 1);
      const double slope = slip == Slip::kernel_for_slope
                               ? -gradient_->value(pair.r, support) / support
                               : gradient_->slope(pair.r, support);
      a -= bracket(all_[i], all_[pair.j]) * slope / pair.r * pair.x_ij;
    }
    if (slip == Slip::sign) a = -a;
    if (slip == Slip::force_scale) a = 1.3 * a;
    if (slip == Slip::per_volume) a = all_[i].density * a;
    if (slip == Slip::gravity) a.y -= 9.81;
    return a;
  }

  const DrawnPort& port_;
  Random random_;
  DrawnKernel kernel_;
  std::optional<DrawnKernel> gradient_;
  std::vector<Particle> all_;
  std::vector<std::vector<Pair>> pairs_;
  std::size_t fluid_ = 0;
  double period_ = 0;
};

}  // namespace

DrawnPort::DrawnPort(std::uint64_t port_seed, Slip planted) : seed(port_seed), slip(planted) {
  Random random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * (1 + random.signed_unit()) / 2;
  };
  dim = random.below(3) == 0 ? 3 : 2;
  kernel = kernel_names[random.below(kernel_names.size())].value;
  force_form = static_cast<ForceForm>(random.below(6));
  digits = static_cast<Digits>(random.below(4));
  edge = static_cast<Edge>(random.below(4));
  wall_mass = random.below(2) == 0 ? WallMass::fluid : WallMass::weighted;
  wall_pressure =
      random.below(2) == 0 ? WallPressureForm::mirrored : WallPressureForm::extrapolated;
  mirrored_share = std::array{0.0, 1.0, 0.6}[random.below(3)];
  // From micrometres to pixels.
  spacing = std::pow(10.0, between(-5, 1.5));
  const bool is_wide = kernel == KernelKind::quintic || kernel == KernelKind::gaussian;
  support = spacing * (is_wide ? between(2.4, 3.3) : between(1.7, 2.8));
  rest_density = std::array{1000.0, 1.0, 998.2, 2.5}[random.below(4)];
  mass = rest_density * std::pow(spacing, dim) * between(0.95, 1.1);
  jitter = between(0.08, 0.35);
  clamps = random.below(2) == 0;
  const bool has_walls = edge == Edge::wall_rows || edge == Edge::wall_file;
  masses_vary = random.below(5) == 0 && edge != Edge::wall_file;
  lengths_vary = random.below(6) == 0 && !has_walls;
  const std::size_t form = random.below(8);
  const bool slips_in_density = slip >= Slip::density_scale && slip <= Slip::lost_pairs;
  density_form = PortDensity::summed;
  if (form == 0 && !has_walls && !lengths_vary && !slips_in_density)
    density_form = PortDensity::shepard;
  if (form > 4 && masses_vary && !has_walls) density_form = PortDensity::number;
  // Nothing but a claim tells a wrong mass, kernel or support from another right one.
  const bool needs_claims = slip == Slip::density_scale || slip >= Slip::stated_kernel ||
                            (slip == Slip::force_scale && force_form == ForceForm::rest_density);
  is_stated = random.below(3) == 0 || needs_claims;
  if (is_stated) masses_vary = lengths_vary = false;
  if (!masses_vary && density_form == PortDensity::number) density_form = PortDensity::summed;
}

Validation DrawnPort::validated() const {
  const Frame frame(*this);
  ValidationRequest request;
  request.walls = frame.walls();
  request.claims.emplace();
  if (is_stated) {
    const KernelKind other = kernel == KernelKind::cubic ? KernelKind::wendland : KernelKind::cubic;
    request.claims = claims_of({dim, spacing, slip == Slip::stated_support ? support / 2 : support,
                                rest_density, mass, slip == Slip::stated_kernel ? other : kernel});
  }
  return validate(frame.table(), request);
}

std::string DrawnPort::code() const {
  constexpr std::array codes{"",
                             "sign",
                             "scale-factor",
                             "scale-factor",
                             "missing-self",
                             "self-term",
                             "doubled-pairs",
                             "missed-neighbours",
                             "gradient-mismatch",
                             "gradient-mismatch",
                             "support-radius",
                             "stale-by-one-step",
                             "force-per-volume",
                             "includes-gravity",
                             "wrong-kernel",
                             "support-radius"};
  return codes[static_cast<std::size_t>(slip)];
}

std::string DrawnPort::describe() const {
  return fmt::format(
      "seed {}, slip {} {}: {}D, {}, support {:.3g} spacings of {:.3g}, jitter {:.2f}, rest "
      "density {}, {} density, {} force, "
      "digits {}, edge {}, walls {} {} {}, clamps {}, masses vary {}, h varies {}, stated {}",
      seed, static_cast<int>(slip), code(), dim, name_of(kernel_names, kernel), support / spacing,
      spacing, jitter, rest_density, name_of(port_density_names, density_form),
      name_of(force_form_names, force_form), static_cast<int>(digits), static_cast<int>(edge),
      name_of(wall_mass_names, wall_mass), name_of(wall_pressure_names, wall_pressure),
      mirrored_share, clamps, masses_vary, lengths_vary, is_stated);
}

}  // namespace sphbench::test
