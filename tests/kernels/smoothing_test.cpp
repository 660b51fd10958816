#include "kernels/scalar/smoothing.hpp"

#include <cmath>
#include <numbers>

#include "kernels/neighbourhood.hpp"
#include "tests/support/backends.hpp"

namespace sphbench::test {
namespace {

// The splines' breaks, at fifths, thirds and half of the support, all fall between Simpson's
// panels, and every radius is exact in float.
constexpr std::size_t intervals = 240;
constexpr double h = intervals / 2048.0;

double shell(double r, int dim) {
  return dim == 3 ? 4 * std::numbers::pi * r * r : 2 * std::numbers::pi * r;
}

double radius_at(std::size_t k) {
  return h * static_cast<double>(k) / intervals;
}

/// Simpson's rule over the support, for f(k) at radius_at(k). A kernel may jump at the support, so
/// its value just inside is extrapolated.
template <class Function>
double integral(int dim, const Function& f) {
  double sum = shell(h, dim) * (3 * f(intervals - 1) - 3 * f(intervals - 2) + f(intervals - 3));
  for (std::size_t k = 1; k < intervals; ++k) {
    sum += (k % 2 == 1 ? 4 : 2) * shell(radius_at(k), dim) * f(k);
  }
  return sum * h / intervals / 3;
}

/// 1, less the tail that the Gaussian loses beyond three smoothing lengths.
double exact_integral(KernelKind kernel, int dim) {
  if (kernel != KernelKind::gaussian) return 1;
  return dim == 2 ? 1 - std::exp(-9.0)
                  : std::erf(3.0) - 6 * std::numbers::inv_sqrtpi * std::exp(-9.0);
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

  /// In the middle of a lattice of five particles a side.
  static double lattice_density(const Conventions& c) {
    return with_precision(backend(), [&]<class Real>(Real) -> double {
      VectorField<Real> x;
      for (int k = 0; k < (c.dim == 3 ? 125 : 25); ++k) {
        const Vec3d node = Vec3<int>{k % 5, k / 5 % 5, k / 25}.as<double>();
        x.push_back((c.spacing * node).as<Real>());
      }
      Team team(1);
      Neighbourhood<Real> lattice(backend(), c, {}, team);
      lattice.search(x);
      Field<Real> density(x.size());
      lattice.run(Density<Real>{density.data()});
      return *std::max_element(density.begin(), density.end());
    });
  }
};

TEST_P(Smoothing, EachKernelIntegratesToOneLessAnyTailCutOff) {
  for (const int dim : {2, 3}) {
    for (const auto& kernel : kernel_names) {
      const Measured w = measured(kernel.value, dim);
      EXPECT_NEAR(integral(dim, [&](std::size_t k) { return w.value[k]; }),
                  exact_integral(kernel.value, dim), 1e-6)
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
      EXPECT_EQ(w.slope[intervals], 0) << kernel.name << " at the support";
      for (std::size_t k = 1; k < intervals; ++k) {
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
    for (std::size_t k = intervals / 32; k < intervals; ++k) {
      const double core = dim == 2 ? viscous_core_fraction * radius_at(intervals) : 0;
      const double r = std::max(radius_at(k), core);
      const double slope = kernel.slope(r);
      ASSERT_NEAR(slope, derivative([&](double at) { return kernel.value(at); }, r), 1e-5 * -slope);
      const double laplacian =
          derivative([&](double at) { return kernel.slope(at); }, r) + (dim - 1) * slope / r;
      ASSERT_NEAR(w.laplacian[k], laplacian, 1e-4 * laplacian) << dim << "D " << k;
    }
  }
}

TEST_P(Smoothing, AStepAtTheViscousLimitNeverMagnifiesAPairsRelativeVelocity) {
  for (const int dim : {2, 3}) {
    const double spacing = radius_at(intervals) / 2;
    const double nu_dt = spacing * spacing / 8;
    for (const double laplacian : measured(KernelKind::mueller, dim).laplacian) {
      // Each of the two particles is braked.
      EXPECT_LE(std::abs(1 - 2 * nu_dt * std::pow(spacing, dim) * laplacian), 1) << dim;
    }
  }
}

TEST_P(Smoothing, TheLatticeHasItsKnownDensity) {
  EXPECT_NEAR(lattice_density(Conventions::for_spacing(0.05)), 999.97, 0.005);
}

TEST_P(Smoothing, KernelsForWideSupportsHaveTheirKnownLatticeDensities) {
  // In 2D and 3D at a support of two spacings, then of three. Summed apart from this code, with
  // each norm found by quadrature.
  for (const auto& [kernel, densities] : std::vector<std::pair<KernelKind, std::array<double, 4>>>{
           {KernelKind::quartic, {1004.01, 1008.91, 1000.30, 1000.02}},
           {KernelKind::quintic, {1024.91, 1045.71, 1000.06, 999.98}},
           {KernelKind::gaussian, {1049.97, 1075.88, 999.93, 999.35}},
           {KernelKind::wendland_c4, {1045.84, 1066.65, 1002.98, 1002.90}},
           {KernelKind::wendland_c6, {1103.86, 1168.77, 1003.19, 1003.48}},
           {KernelKind::quadratic, {1118.77, 1096.09, 1033.81, 1018.50}}}) {
    for (std::size_t k = 0; k < densities.size(); ++k) {
      Conventions conventions = Conventions::for_spacing(0.0625, k % 2 == 0 ? 2 : 3);
      conventions.kernel = kernel;
      conventions.support = (k < 2 ? 2 : 3) * conventions.spacing;
      EXPECT_NEAR(lattice_density(conventions), densities[k], 0.01)
          << name_of(kernel_names, kernel) << ' ' << k;
    }
  }
}

SPHBENCH_ON_EACH_BACKEND(Smoothing);

/// The centred B-spline of this order with knots a unit apart, by de Boor's recurrence.
double b_spline(int order, double x) {
  if (order == 1) return -0.5 <= x && x < 0.5 ? 1 : 0;
  return ((order / 2.0 + x) * b_spline(order - 1, x + 0.5) +
          (order / 2.0 - x) * b_spline(order - 1, x - 0.5)) /
         (order - 1);
}

/// Wendland's construction: (1 - q)^power, then `times` times the integral of t f(t) from q to 1.
double wendland_function(int power, int times, double q) {
  // Coefficients by powers of q.
  std::vector<double> f{1};
  for (int k = 0; k < power; ++k) f.push_back(-f.back() * (power - k) / (k + 1));
  for (int time = 0; time < times; ++time) {
    f.insert(f.begin(), 2, 0);
    for (std::size_t k = 2; k < f.size(); ++k) {
      f[k] /= -static_cast<double>(k);
      f[0] -= f[k];
    }
  }
  double sum = 0;
  for (std::size_t k = f.size(); k-- > 0;) sum = sum * q + f[k];
  return sum;
}

TEST(KernelShapes, FollowFromTheirDefinitions) {
  for (const auto& [kernel, shape] : std::vector<std::pair<KernelKind, double (*)(double)>>{
           {KernelKind::cubic, [](double q) { return b_spline(4, 2 * q); }},
           {KernelKind::quartic, [](double q) { return b_spline(5, 2.5 * q); }},
           {KernelKind::quintic, [](double q) { return b_spline(6, 3 * q); }},
           {KernelKind::gaussian, [](double q) { return std::exp(-std::pow(3 * q, 2)); }},
           {KernelKind::quadratic, [](double q) { return wendland_function(2, 0, q); }},
           {KernelKind::wendland, [](double q) { return wendland_function(3, 1, q); }},
           {KernelKind::wendland_c4, [](double q) { return wendland_function(4, 2, q); }},
           {KernelKind::wendland_c6, [](double q) { return wendland_function(5, 3, q); }}}) {
    const Conventions c = unit_mass(kernel, 3);
    for (std::size_t k = 0; k < intervals; ++k) {
      ASSERT_NEAR(scalar::kernel_value(c, radius_at(k)) / scalar::kernel_value(c, 0),
                  shape(radius_at(k) / h) / shape(0), 1e-11)
          << name_of(kernel_names, kernel) << ' ' << k;
    }
  }
}

TEST(KernelShapes, OnlyTheGaussianJumpsAtTheSupport) {
  for (const auto& kernel : kernel_names) {
    const Conventions c = unit_mass(kernel.value, 3);
    EXPECT_NEAR(scalar::kernel_value(c, h * (1 - 1e-12)) / scalar::kernel_value(c, 0),
                kernel.value == KernelKind::gaussian ? std::exp(-9.0) : 0, 1e-12)
        << kernel.name;
    EXPECT_EQ(scalar::kernel_value(c, h), 0) << kernel.name;
    EXPECT_EQ(scalar::kernel_slope(c, h), 0) << kernel.name;
  }
}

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
