#include "kernels/scalar/smoothing.hpp"

#include <cmath>
#include <numbers>

#include "kernels/neighbourhood.hpp"
#include "tests/support/backends.hpp"

namespace sphbench::test {
namespace {

constexpr double h = 0.125;
constexpr std::size_t intervals = 128;

double shell(double r, int dim) {
  return dim == 3 ? 4 * std::numbers::pi * r * r : 2 * std::numbers::pi * r;
}

double radius_at(std::size_t k) {
  return h * static_cast<double>(k) / intervals;
}

/// Simpson's rule over the support, for f(k) at radius_at(k).
template <class Function>
double integral(int dim, const Function& f) {
  double sum = 0;
  for (std::size_t k = 1; k < intervals; ++k) {
    sum += (k % 2 == 1 ? 4 : 2) * shell(radius_at(k), dim) * f(k);
  }
  return sum * h / intervals / 3;
}

template <class Function>
double derivative(const Function& f, double r) {
  return (f(r + 1e-7) - f(r - 1e-7)) / 2e-7;
}

Conventions unit_mass(KernelKind kernel, int dim) {
  return {dim, h / 2, h, 1, 1, kernel};
}

/// W, dW/dr and the viscous Laplacian at each radius, as a back end's passes really use them.
struct Measured {
  std::vector<double> value, slope, laplacian;
};

template <class Real>
Measured measure(const Backend& backend, const Conventions& conventions) {
  // Pair k lies along x at radius_at(k), far from the others.
  VectorField<Real> x;
  for (std::size_t k = 0; k <= intervals; ++k) {
    x.push_back(Vec3d{0, static_cast<double>(k), 0}.as<Real>());
    x.push_back(Vec3d{radius_at(k), static_cast<double>(k), 0}.as<Real>());
  }
  Team team(1);
  Neighbourhood<Real> pairs(backend, conventions, {}, team);
  pairs.search(x);
  const std::size_t count = x.size();
  Field<Real> density(count);
  const Field<Real> ones(count, 1);
  VectorField<Real> velocity(count), push(count), drag(count);
  for (std::size_t i = 0; i < count; ++i) velocity.x[i] = static_cast<Real>(pairs.order()[i] % 2);
  pairs.run(Density<Real>{density.data()});
  pairs.run(PressureAcceleration<Real>{ones.data(), ones.data(), push.write()});
  pairs.run(MuellerViscosity<Real>{velocity.read(), ones.data(), 1, drag.write()});

  Measured result{std::vector<double>(intervals + 1), std::vector<double>(intervals + 1),
                  std::vector<double>(intervals + 1)};
  for (std::size_t i = 0; i < count; ++i) {
    if (pairs.order()[i] % 2 == 1) continue;
    const std::size_t k = pairs.order()[i] / 2;
    result.value[k] = density[i];
    result.slope[k] = push.x[i] / 2;
    result.laplacian[k] = drag.x[i];
  }
  const double alone = result.value[intervals];
  for (double& value : result.value) value -= alone;
  return result;
}

class Smoothing : public OnEachBackend {
 protected:
  static Measured measured(KernelKind kernel, int dim) {
    return with_precision(backend(), [&]<class Real>(Real) {
      return measure<Real>(backend(), unit_mass(kernel, dim));
    });
  }
};

TEST_P(Smoothing, EachKernelIntegratesToOne) {
  for (const int dim : {2, 3}) {
    for (const auto& kernel : kernel_names) {
      const Measured w = measured(kernel.value, dim);
      EXPECT_NEAR(integral(dim, [&](std::size_t k) { return w.value[k]; }), 1, 1e-6)
          << kernel.name << " in " << dim << "D";
    }
  }
}

TEST_P(Smoothing, PassesUseTheChosenKernelAndItsDerivative) {
  for (const int dim : {2, 3}) {
    for (const auto& kernel : kernel_names) {
      const Measured w = measured(kernel.value, dim);
      const Conventions of_value = unit_mass(kernel.value, dim);
      const Conventions of_gradient =
          unit_mass(kernel.value == KernelKind::mueller ? KernelKind::spiky : kernel.value, dim);
      const double peak = scalar::kernel_value(of_gradient, 0);
      EXPECT_EQ(w.slope[0], 0) << "two particles at one point";
      for (std::size_t k = 1; k <= intervals; ++k) {
        const double r = radius_at(k);
        const auto value = [&](double at) { return scalar::kernel_value(of_gradient, at); };
        ASSERT_NEAR(w.value[k], scalar::kernel_value(of_value, r), 1e-6 * peak) << kernel.name;
        ASSERT_NEAR(w.slope[k], derivative(value, r), 1e-5 * peak / r) << kernel.name << ' ' << k;
      }
    }
  }
}

TEST_P(Smoothing, TheViscousLaplacianEqualsFiniteDifferences) {
  for (const int dim : {2, 3}) {
    const Measured w = measured(KernelKind::mueller, dim);
    const scalar::Kernel<scalar::Viscous, double> kernel(unit_mass(KernelKind::mueller, dim));
    for (std::size_t k = 4; k < intervals; ++k) {
      const double r = radius_at(k);
      const double slope = kernel.slope(r);
      ASSERT_NEAR(slope, derivative([&](double at) { return kernel.value(at); }, r), 1e-5 * -slope);
      const double laplacian =
          derivative([&](double at) { return kernel.slope(at); }, r) + (dim - 1) * slope / r;
      ASSERT_NEAR(w.laplacian[k], laplacian, 1e-4 * laplacian) << dim << "D " << k;
    }
  }
}

TEST_P(Smoothing, TheLatticeHasItsKnownDensity) {
  with_precision(backend(), [&]<class Real>(Real) {
    VectorField<Real> x;
    for (int k = 0; k < 125; ++k) {
      x.push_back((0.05 * Vec3<int>{k % 5, k / 5 % 5, k / 25}.as<double>()).template as<Real>());
    }
    Team team(1);
    Neighbourhood<Real> lattice(backend(), Conventions::for_spacing(0.05), {}, team);
    lattice.search(x);
    Field<Real> density(x.size());
    lattice.run(Density<Real>{density.data()});
    EXPECT_NEAR(*std::max_element(density.begin(), density.end()), 999.97, 0.005);
  });
}

SPHBENCH_ON_EACH_BACKEND(Smoothing);

TEST(ViscousKernel, IntegratesToOne) {
  for (const int dim : {2, 3}) {
    const scalar::Kernel<scalar::Viscous, double> kernel(unit_mass(KernelKind::mueller, dim));
    // The midpoint rule, which never meets the pole at zero.
    double sum = 0;
    constexpr int steps = 5000;
    for (int k = 0; k < steps; ++k) {
      const double r = h * (k + 0.5) / steps;
      sum += shell(r, dim) * kernel.value(r) * h / steps;
    }
    EXPECT_NEAR(sum, 1, 1e-6);
  }
}

}  // namespace
}  // namespace sphbench::test
