// The reference forms of the accurate preset's passes, against mathematics.

#include <gmock/gmock.h>

#include <functional>
#include <limits>

#include "kernels/base/random.hpp"
#include "kernels/neighbourhood.hpp"
#include "solvers/setup/lattice.hpp"

namespace sphbench::test {
namespace {

constexpr double rho_0 = 800, unclamped = std::numeric_limits<double>::lowest();
// A lattice's second moment is within this of the integral's, for each kernel below.
constexpr double lattice_error = 0.03;

using Vectors3 = VectorField<double>;

Field<double> at_each(const Vectors3& x, const std::function<double(const Vec3d&)>& value) {
  Field<double> field;
  for (std::size_t i = 0; i < x.size(); ++i) field.push_back(value(x[i]));
  return field;
}

Vectors3 vectors_at(const Vectors3& x, const std::function<Vec3d(const Vec3d&)>& value) {
  Vectors3 field;
  for (std::size_t i = 0; i < x.size(); ++i) field.push_back(value(x[i]));
  return field;
}

enum class Walls { none, floor, open_tank, closed_tank };

/// A block of fluid from the origin, `side` cells along each axis, in walls three cells thick.
struct Block {
  Block(const Conventions& conventions, int side, double jitter, Walls walls, Random& random)
      : c(conventions), size(side * c.spacing) {
    Vectors3 samples;
    const int depth = c.dim == 3 ? side + 6 : 1;
    for (int n = 0; n < (side + 6) * (side + 6) * depth; ++n) {
      const Vec3<int> cell{n % (side + 6) - 3, n / (side + 6) % (side + 6) - 3,
                           c.dim == 3 ? n / (side + 6) / (side + 6) - 3 : 0};
      const Vec3d site = c.spacing * (cell.as<double>() + Vec3d{0.5, 0.5, c.dim == 3 ? 0.5 : 0});
      if (depth_of(site) > 0) {
        x.push_back(site + jitter * c.spacing * random.vector(c.dim));
      } else if (walls == Walls::closed_tank || (walls == Walls::floor && cell.y < 0) ||
                 (walls == Walls::open_tank &&
                  depth_of({site.x, std::min(site.y, size / 2), site.z}) < 0)) {
        samples.push_back(site);
      }
    }
    pairs.emplace(find_backend("reference"), c, samples, team);
    pairs->change_boundary([&](Boundary<double>& b) { b.mass.assign(b.mass.size(), c.mass); });
    x_wall = pairs->boundary().position;
    search();
  }

  void search() {
    pairs->search(x);
    sum = rest = Field<double>(x.size(), rho_0);
    run(Density<double>{sum.data()});
  }
  template <class Pass>
  void run(const Pass& pass) {
    pairs->run(pass);
  }

  /// The distance from the block's nearest face; negative outside.
  double depth_of(const Vec3d& at) const {
    double depth = HUGE_VAL;
    for (int axis = 0; axis < c.dim; ++axis) depth = std::min({depth, at[axis], size - at[axis]});
    return depth;
  }
  std::size_t nearest(const Vec3d& at) const {
    std::size_t best = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      best = length(x[i] - at) < length(x[best] - at) ? i : best;
    return best;
  }
  std::size_t middle() const { return nearest({size / 2, size / 2, c.dim == 3 ? size / 2 : 0}); }

  Field<double> wall_pressure(const Field<double>& p, const Vec3d& g, const double* ratio = nullptr,
                              double least = unclamped) {
    Field<double> result(x_wall.size());
    const Vectors3 felt = vectors_at(x_wall, [&](const Vec3d&) { return g; });
    run(WallPressure<double>{p.data(), rest.data(), ratio, felt.read(), 1, least, result.data()});
    return result;
  }
  Vectors3 gradient(const Field<double>& rho) {
    Vectors3 result(x.size());
    run(DensityGradient<double>{rho.data(), result.write()});
    return result;
  }
  /// At a diffusivity of 2.
  Field<double> diffusion(const Field<double>& rho, const Vectors3& slope) {
    Field<double> rate(x.size());
    run(DensityDiffusion<double>{rho.data(), slope.read(), 2, rate.data()});
    return rate;
  }
  /// In spacings, for a diffusivity of one squared spacing.
  Vectors3 shift(double fill) {
    Vectors3 u(x.size());
    run(Shifting<double>{sum.data(), fill, c.spacing, c.spacing, u.write()});
    return u;
  }

  Conventions c;
  double size;
  Team team{1};
  std::optional<Neighbourhood<double>> pairs;
  Vectors3 x, x_wall;
  Field<double> sum, rest;
};

class AccuratePasses : public testing::TestWithParam<std::tuple<int, KernelKind>> {
 protected:
  AccuratePasses() {
    c.kernel = std::get<1>(GetParam());
    if (c.kernel != KernelKind::cubic) c.support = 3 * d;
  }
  Block block(int side, double jitter, Walls walls) { return {c, side, jitter, walls, random}; }
  Field<double> noise(const Vectors3& x, double mean, double spread) {
    return at_each(x, [&](const Vec3d&) { return mean + spread * random.signed_unit(); });
  }
  Vectors3 vector_noise(const Vectors3& x) {
    return vectors_at(x, [&](const Vec3d&) { return random.vector(dim); });
  }

  const int dim = std::get<0>(GetParam());
  const double d = dim == 2 ? 0.004 : 0.3;
  Conventions c = Conventions::for_spacing(d, dim, rho_0);
  Random random{static_cast<std::uint64_t>(10 * dim) +
                static_cast<std::uint64_t>(std::get<1>(GetParam()))};
};

INSTANTIATE_TEST_SUITE_P(Kernels, AccuratePasses,
                         testing::Combine(testing::Values(2, 3),
                                          testing::Values(KernelKind::wendland, KernelKind::cubic,
                                                          KernelKind::quintic,
                                                          KernelKind::wendland_c4)));

TEST_P(AccuratePasses, TheWallContinuesAHydrostaticPressureUnderAnyAcceleration) {
  Block b = block(4, 0.3, Walls::closed_tank);
  for (const double ratio : {1.0, 0.25}) {
    for (const Vec3d& acceleration : {Vec3d{}, Vec3d{0, -9.81, 0}, 20.0 * random.vector(dim)}) {
      const Vec3d felt = Vec3d{0, -9.81, 0} - acceleration;
      const auto exact = [&](const Vec3d& x) { return rho_0 * (d + ratio * dot(felt, x)); };
      const Field<double> ratios(b.x.size(), ratio);
      const double* given = ratio == 1 ? nullptr : ratios.data();
      const Field<double> p = b.wall_pressure(at_each(b.x, exact), felt, given);
      const Field<double> clamped = b.wall_pressure(at_each(b.x, exact), felt, given, 0);
      int wet = 0;
      for (std::size_t k = 0; k < p.size(); ++k) {
        ASSERT_EQ(clamped[k], std::max(p[k], 0.0));
        // The weights are over 1% of the peak there, so the fade takes under 1e-4.
        if (b.depth_of(b.x_wall[k]) < -d ||
            length(b.x[b.nearest(b.x_wall[k])] - b.x_wall[k]) > 0.55 * c.support)
          continue;
        ASSERT_NEAR(p[k], exact(b.x_wall[k]), 1e-4 * std::abs(p[k]));
        ++wet;
      }
      EXPECT_GT(wet, 4);
    }
  }
}

TEST_P(AccuratePasses, WallsHoldUpStillWaterAsMoreWaterWould) {
  Block b = block(7, 0, Walls::closed_tank);
  const Vec3d g = 10.0 * random.vector(dim);
  const Field<double> p = at_each(b.x, [&](const Vec3d& x) { return rho_0 * dot(g, x); });
  const Field<double> wall = b.wall_pressure(p, g);
  Vectors3 a(b.x.size());
  b.run(PressureAcceleration<double>{p.data(), b.rest.data(), a.write()});
  b.run(WallForce<double>{wall.data(), nullptr, 1, a.write()});
  const Vec3d inside = a[b.middle()];
  EXPECT_LT(length(inside + g), lattice_error * length(g));
  for (std::size_t i = 0; i < a.size(); ++i) ASSERT_LT(length(a[i] - inside), 1e-3 * length(g));
}

/// The sums of some forces and of their moments, over the sums of their sizes.
struct Balance {
  void add(const Vec3d& x, const Vec3d& f) {
    force += f;
    torque += cross(x, f);
    forces += length(f);
    torques += length(x) * length(f);
  }
  Vec3d force, torque;
  double forces = 0, torques = 0;
};

TEST_P(AccuratePasses, TheLoadIsTheReactionToThePressureForce) {
  Block b = block(4, 0.4, Walls::open_tank);
  const Field<double> p = noise(b.x, 500, 1000);
  const Field<double> rho = noise(b.x, rho_0, 50);
  const Field<double> ratio = noise(b.x, 0.6, 0.4);
  const Field<double> wall = noise(b.x_wall, 500, 1000);
  constexpr double strength = 0.5;
  Vectors3 a(b.x.size());
  Vectors3 load(b.x_wall.size());
  b.run(PressureAcceleration<double>{p.data(), rho.data(), a.write()});
  for (std::size_t i = 0; i < a.size(); ++i) a.set(i, strength / ratio[i] * a[i]);
  b.run(WallForce<double>{wall.data(), ratio.data(), strength, a.write()});
  b.run(WallLoad<double>{p.data(), rho.data(), wall.data(), strength, load.write()});
  Balance all;
  for (std::size_t k = 0; k < load.size(); ++k) all.add(b.x_wall[k], load[k]);
  EXPECT_GT(length(all.force), 0.01 * all.forces);
  for (std::size_t i = 0; i < a.size(); ++i) all.add(b.x[i], c.mass * ratio[i] * a[i]);
  EXPECT_LT(length(all.force), 1e-13 * all.forces);
  EXPECT_LT(length(all.torque), 1e-13 * all.torques);
}

TEST_P(AccuratePasses, TheDragIsTheReactionToFrictionWhichOnlyTakesEnergy) {
  Block b = block(4, 0.4, Walls::open_tank);
  const Vectors3 v = vector_noise(b.x);
  const Vectors3 mirrored = vector_noise(b.x_wall);
  const Field<double> rho = noise(b.x, rho_0, 50);
  const Field<double> mu = noise(b.x, 3, 2);
  const Field<double> ratio = noise(b.x, 0.6, 0.4);
  Vectors3 a(b.x.size());
  Vectors3 drag(b.x_wall.size());
  b.run(WallFriction<double>{v.read(), rho.data(), mu.data(), ratio.data(), mirrored.read(),
                             a.write()});
  b.run(WallDrag<double>{v.read(), rho.data(), mu.data(), mirrored.read(), drag.write()});
  Balance all;
  double power = 0;
  for (std::size_t k = 0; k < drag.size(); ++k) {
    all.add(b.x_wall[k], drag[k]);
    power += dot(drag[k], mirrored[k]);
  }
  for (std::size_t i = 0; i < a.size(); ++i) {
    all.add(b.x[i], c.mass * ratio[i] * a[i]);
    power += c.mass * ratio[i] * dot(a[i], v[i]);
  }
  EXPECT_LT(length(all.force), 1e-13 * all.forces);
  EXPECT_LT(power, 0);
}

// The mirrored velocity is a mean over the nearest fluid, and not the value at the mirror point.
// Its errors in the first and the second layer nearly cancel, so 5% leaves 2% for them.
TEST_P(AccuratePasses, FrictionGivesTheShearStressOfALinearProfileOnASlidingFloor) {
  Block b = block(7, 0, Walls::floor);
  const Vec3d slide{0.7, 0, dim == 3 ? -0.2 : 0};
  const Vectors3 wall_velocity = vectors_at(b.x_wall, [&](const Vec3d&) { return slide; });
  const Field<double> mu(b.x.size(), 3);
  for (const Vec3d& shear : {Vec3d{}, Vec3d{40, 0, dim == 3 ? 25.0 : 0}}) {
    const Vectors3 v = vectors_at(b.x, [&](const Vec3d& x) { return slide + x.y * shear; });
    Vectors3 mirrored(b.x_wall.size());
    Vectors3 drag(b.x_wall.size());
    b.run(WallVelocity<double>{v.read(), wall_velocity.read(), mirrored.write()});
    b.run(WallDrag<double>{v.read(), b.rest.data(), mu.data(), mirrored.read(), drag.write()});
    Vec3d stress;
    const Vec3d middle = b.x[b.middle()];
    for (std::size_t k = 0; k < drag.size(); ++k) {
      if (b.x_wall[k].x == middle.x && b.x_wall[k].z == middle.z)
        stress += d / c.cell_volume() * drag[k];
    }
    EXPECT_LE(length(stress - 3.0 * shear), 0.05 * 3 * length(shear));
  }
}

TEST_P(AccuratePasses, MorrisGivesTheLaplacianOfAParabolicProfile) {
  Block b = block(7, 0, Walls::none);
  const Vectors3 v = vectors_at(b.x, [](const Vec3d& x) { return Vec3d{x.y * (x.y + 5), 0, 0}; });
  Vectors3 a(b.x.size());
  b.run(MorrisViscosity<double>{v.read(), b.rest.data(), 0.5, a.write()});
  EXPECT_LT(length(a[b.middle()] - Vec3d{1, 0, 0}), lattice_error);
}

TEST_P(AccuratePasses, ALinearDensityHasItsGradientAndStaysEvenAtSurfacesAndCorners) {
  for (const double jitter : {0.0, 0.1}) {
    Block b = block(6, jitter, Walls::none);
    const Vec3d slope = 10 / d * random.vector(dim);
    const Field<double> rho = at_each(b.x, [&](const Vec3d& x) { return rho_0 + dot(slope, x); });
    const Vectors3 gradient = b.gradient(rho);
    const Field<double> rate = b.diffusion(rho, gradient);
    for (std::size_t i = 0; i < rho.size(); ++i) {
      ASSERT_LT(length(gradient[i] - slope), 1e-10 * length(slope)) << jitter;
      ASSERT_LT(std::abs(rate[i]), 1e-10 * length(slope) / d) << jitter;
    }
  }
}

// Antuono's term is the Laplacian less the divergence of the gradient, and so of fourth order.
TEST_P(AccuratePasses, DiffusionIsTheLaplacianOfAQuadraticLessWhatItsGradientExplains) {
  const Vec3d k = Vec3d{2, 2, dim == 3 ? 2.0 : 0} + random.vector(dim);
  const auto quadratic = [&](const Vec3d& x) { return dot(k, each_times(x, x)) + x.x * x.y; };
  const double laplacian = 2 * (k.x + k.y + k.z);
  Block lattice = block(7, 0, Walls::none);
  EXPECT_NEAR(lattice.diffusion(at_each(lattice.x, quadratic),
                                Vectors3(lattice.x.size()))[lattice.middle()],
              2 * laplacian, 2 * laplacian * lattice_error);

  Block b = block(5, 0.4, Walls::none);
  const Vectors3 exact = vectors_at(b.x, [&](const Vec3d& x) {
    return 2.0 * each_times(k, x) + Vec3d{x.y, x.x, 0};
  });
  for (const double rate : b.diffusion(at_each(b.x, quadratic), exact))
    ASSERT_LT(std::abs(rate), 1e-10 * laplacian);
}

TEST_P(AccuratePasses, DiffusionSmoothsABumpAndKeepsTheMass) {
  Block b = block(7, 0.3, Walls::none);
  const std::size_t peak = b.middle();
  const Field<double> rho = at_each(b.x, [&](const Vec3d& x) {
    return rho_0 + std::exp(-std::pow(length(x - b.x[peak]) / d, 2));
  });
  const Field<double> rate = b.diffusion(rho, b.gradient(rho));
  double gain = 0;
  double variance_gain = 0;
  for (std::size_t i = 0; i < rho.size(); ++i) {
    gain += rate[i];
    variance_gain += rate[i] * (rho[i] - rho_0);
  }
  EXPECT_LT(rate[peak], 0);
  EXPECT_LT(variance_gain, 0);
  EXPECT_LT(std::abs(gain), 1e-10 * -rate[peak]);
}

TEST_P(AccuratePasses, ShiftingLeavesALatticeAloneAndPartsAClosePair) {
  Block b = block(5, 0, Walls::closed_tank);
  const Vectors3 at_rest = b.shift(0);
  for (std::size_t i = 0; i < b.x.size(); ++i) ASSERT_LT(length(at_rest[i]), 1e-12);

  const Vec3d one = b.x[b.middle()];
  const Vec3d other = one + Vec3d{0.4 * d, 0, 0};
  b.x.set(b.nearest(one + Vec3d{d, 0, 0}), other);
  b.search();
  const Vectors3 u = b.shift(0);
  EXPECT_GT(u[b.nearest(other)].x, 0.01);
  EXPECT_GT(u[b.nearest(other)].x - u[b.nearest(one)].x, 0.01);
}

TEST_P(AccuratePasses, ShiftingLeavesAFreeSurfaceAloneButNotTheFluidUnderIt) {
  Block b = block(7, 0.1, Walls::open_tank);
  const Vectors3 u = b.shift(surface_fill(c));
  const Vectors3 unaware = b.shift(0);
  for (std::size_t i = 0; i < b.x.size(); ++i) {
    const double depth = b.size - b.x[i].y;
    if (depth < d) {
      ASSERT_GT(unaware[i].y, 0.05);
    }
    // Under a narrower kernel than the preset's, the second layer hardly feels the surface.
    if (depth < (c.kernel == KernelKind::wendland ? 2 : 1) * d) {
      ASSERT_EQ(length(u[i]), 0);
    } else if (depth > c.support + d) {
      ASSERT_GT(length(u[i]), 0);
      ASSERT_EQ(u[i], unaware[i]);
    }
  }
}

}  // namespace
}  // namespace sphbench::test
