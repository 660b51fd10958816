#include "kernels/scalar/smoothing.hpp"
#include "tests/support/backends.hpp"
#include "verification/passes/pass_rig.hpp"

namespace sphbench::test {
namespace {

// 27 jittered particles of unequal density, between walls.
PassInputs small_cloud() {
  return jittered_cloud(27, Conventions::for_spacing(0.05), 3);
}

using IisphSystem = OnEachBackend;

TEST_P(IisphSystem, TheDiagonalIsTheOperatorOnAUnitVector) {
  with_precision(backend(), [&]<class Real>(Real) {
    PassRig<Real> rig(small_cloud(), backend(), 1);
    Field<Real> diagonal(27), a_p(27);
    const Field<Real> zeros(27);
    rig.run(IisphDiagonal<Real>{rig.density.data(), rig.dt, diagonal.data()});
    for (std::size_t i = 0; i < 27; ++i) {
      Field<Real> unit(27);
      unit[i] = 1;
      rig.run(PressureAcceleration<Real>{unit.data(), rig.density.data(), rig.out.write()});
      rig.run(AdvectedDensity<Real>{rig.out.read(), zeros.data(), rig.dt * rig.dt, a_p.data()});
      EXPECT_LT(diagonal[i], 0);
      EXPECT_NEAR(a_p[i] / diagonal[i], 1, 1e-5) << i;
    }
  });
}

SPHBENCH_ON_EACH_BACKEND(IisphSystem);

using IsphSystem = OnEachBackend;

TEST_P(IsphSystem, GivesTheSameBitsWithItsCoefficientsInPlaceOfTheWeights) {
  with_precision(backend(), [&]<class Real>(Real) {
    const auto solve = [&](bool overwrites) {
      PassRig<Real> rig(small_cloud(), backend(), 1);
      Field<Real> diagonal(27), next(27), unused(27);
      rig.run(
          IsphDiagonal<Real>{rig.density.data(), rig.dt, diagonal.data(), 1, false, overwrites});
      rig.run(IsphJacobi<Real>{
          rig.density.data(),
          rig.dt,
          {rig.advected_density.data(), diagonal.data(), 0.5, rig.pressure.data(), next.data()}});
      const PressureAcceleration<Real> force{next.data(), rig.density.data(), rig.out.write()};
      if (overwrites && backend().simd != nullptr) {
        EXPECT_THROW(rig.run(force), std::logic_error);
      }
      if (overwrites) rig.run(Density<Real>{unused.data()});
      rig.run(force);
      return rig.out.x;
    };
    EXPECT_NE(solve(false), Field<Real>(27));
    EXPECT_EQ(solve(true), solve(false));
  });
}

SPHBENCH_ON_EACH_BACKEND(IsphSystem);

/// Ihmsen's equation (16), written out term by term.
class AsPrinted {
 public:
  explicit AsPrinted(const PassRig<double>& rig) : rig_(rig), kernel_(rig.conventions) {}

  double next_pressure(Index i, double a_ii) const {
    const Field<double>& p = rig_.pressure;
    double sum = dot(sum_d_p(i), wall_gradient(i));
    for (const Index j : rig_.neighbourhood.fluid_neighbours(i)) {
      const Vec3d others = sum_d_p(j) - p[i] * d(j, i);
      sum += dot(sum_d_p(i) - p[j] * d_own(j) - others, mass_gradient(i, j));
    }
    return std::max(0.0, 0.5 * p[i] + 0.5 / a_ii * (1000 - rig_.advected_density[i] - sum));
  }

 private:
  Vec3d mass_gradient(Index i, Index j) const {
    return rig_.conventions.mass * kernel_.gradient(rig_.position[i] - rig_.position[j]);
  }
  Vec3d wall_gradient(Index i) const {
    const Boundary<double>& walls = rig_.neighbourhood.boundary();
    Vec3d sum;
    for (std::size_t b = 0; b < walls.mass.size(); ++b) {
      sum += walls.mass[b] * kernel_.gradient(rig_.position[i] - walls.position[b]);
    }
    return sum;
  }
  double factor(Index i) const { return -rig_.dt * rig_.dt / (rig_.density[i] * rig_.density[i]); }
  Vec3d d(Index i, Index j) const { return factor(j) * mass_gradient(i, j); }
  Vec3d d_own(Index i) const {
    Vec3d sum = wall_gradient(i);
    for (Index j = 0; j < 27; ++j) sum += mass_gradient(i, j);
    return factor(i) * sum;
  }
  Vec3d sum_d_p(Index i) const {
    Vec3d sum;
    for (Index j = 0; j < 27; ++j) sum += rig_.pressure[j] * d(i, j);
    return sum;
  }

  const PassRig<double>& rig_;
  scalar::Kernel<scalar::Cubic, double> kernel_;
};

TEST(IisphIteration, EqualsThePapersEquation16) {
  PassRig<double> rig(small_cloud(), find_backend("reference"), 1);
  rig.run(IisphDiagonal<double>{rig.density.data(), rig.dt, rig.diagonal.data()});
  rig.run(PressureAcceleration<double>{rig.pressure.data(), rig.density.data(),
                                       rig.acceleration.write()});
  rig.run(IisphJacobi<double>{rig.acceleration.read(),
                              rig.dt,
                              {rig.advected_density.data(), rig.diagonal.data(), 0.5,
                               rig.pressure.data(), rig.out.x.data()}});
  int unclamped = 0;
  for (Index i = 0; i < 27; ++i) {
    EXPECT_NEAR(rig.out.x[i], AsPrinted(rig).next_pressure(i, rig.diagonal[i]), 1e-7);
    unclamped += rig.out.x[i] > 0 ? 1 : 0;
  }
  EXPECT_GT(unclamped, 5);
}

}  // namespace
}  // namespace sphbench::test
