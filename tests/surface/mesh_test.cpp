// The implicit function, its mesh, and pictures of that.

#include <gmock/gmock.h>

#include <map>
#include <numbers>

#include "kernels/base/mat3.hpp"
#include "kernels/base/random.hpp"
#include "surface/cube_cases.hpp"
#include "surface/mesher.hpp"
#include "surface/reconstruction.hpp"
#include "surface/samples.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

using namespace surface;

const Conventions fluid = Conventions::for_spacing(0.05);

Mesh meshed(const VectorField<double>& position, const Conventions& c = fluid,
            const MeshOptions& options = {}, int threads = 1) {
  Team team(threads);
  return mesh_of(position, c, team, options);
}

/// Thesis (6.21), plainly.
Vec3d centre_of_mass(const std::vector<Vec3<float>>& particles, const Vec3d& r) {
  Vec3d sum;
  double weights = 0;
  for (const Vec3<float>& particle : particles) {
    const double q = length(particle.as<double>() - r) / influence_radius;
    const double w = q < 1 ? std::pow(1 - q * q, 3) : 0;
    sum += w * particle.as<double>();
    weights += w;
  }
  return sum / weights;
}

/// At the origin, by finite differences and power iteration.
double plain_eigenvalue(const std::vector<Vec3<float>>& particles) {
  Mat3d gradient;
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3d step = 1e-5 * Mat3d::identity()[axis];
    gradient[axis] = (centre_of_mass(particles, step) - centre_of_mass(particles, -step)) / 2e-5;
  }
  Mat3d power = 0.5 * (gradient + transposed(gradient)) + Mat3d::identity();
  const Mat3d shifted = power;
  for (int squaring = 0; squaring < 20; ++squaring) {
    power = power * power;
    power = (1 / diagonal_sum(power)) * power;
  }
  return diagonal_sum(shifted * power) - 1;
}

TEST(ImplicitSurface, EqualsThePlainFormulas) {
  expect_property([](unsigned seed) {
    Random random(seed);
    std::vector<Vec3<float>> particles{random.vector(3).as<float>()};
    for (std::size_t k = random.below(12); k > 0; --k) {
      particles.push_back((2.0 * random.vector(3)).as<float>());
    }
    Row row;
    row.select(particles, 0, 0);
    const double distance = length(centre_of_mass(particles, {}));
    for (const Form form : {Form::corrected, Form::uncorrected}) {
      const ImplicitFunction phi(form, 3, 10);
      const double f = form == Form::corrected ? correction_factor(plain_eigenvalue(particles)) : 1;
      const double expected = std::max<double>(distance - phi.particle_radius() * f, phi.floor());
      RC_ASSERT(std::abs(phi(row, 0) - expected) < 1e-4);
    }
  });
  EXPECT_EQ(correction_factor(0.4), 1);
  EXPECT_DOUBLE_EQ(correction_factor(1.2), 0.875);
  EXPECT_EQ(correction_factor(3), 0);
}

TEST(CubeCases, EveryCaseClosesUpWithinEmptySpace) {
  for (unsigned inside = 1; inside < 256; ++inside) {
    Mesh mesh;
    std::map<std::array<double, 3>, Index> vertex_at;
    const auto offset = [](int corner) {
      return Vec3<int>{corner & 1, corner >> 1 & 1, corner >> 2};
    };
    for (int k = 0; k < 27; ++k) {
      const Vec3<int> cube{k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
      unsigned corners = 0;
      for (int corner = 0; corner < 8; ++corner) {
        const Vec3<int> n = cube + offset(corner);
        if (((n.x | n.y | n.z) & ~1) != 0) continue;
        corners |= (inside >> (n.x + 2 * n.y + 4 * n.z) & 1U) << corner;
      }
      for (const CubeTriangle& triangle : cube_cases()[corners]) {
        mesh.triangles.emplace_back();
        for (std::size_t v = 0; v < 3; ++v) {
          Vec3d x = (cube + offset(triangle[v].corner)).as<double>();
          x[triangle[v].axis] += 0.5;
          const auto [entry, is_new] = vertex_at.try_emplace({x.x, x.y, x.z}, vertex_at.size());
          if (is_new) mesh.vertices.push_back(x);
          mesh.triangles.back()[v] = entry->second;
        }
      }
    }
    EXPECT_EQ(count_unpaired_edges(mesh), 0) << inside;
    EXPECT_GT(enclosed_volume(mesh), 0) << inside;
  }
}

TEST(Meshing, AnyCloudIsWatertightAndTheSameOnAnyTeam) {
  expect_property([](unsigned seed, bool flat, bool corrected) {
    Random random(seed);
    const Conventions c = Conventions::for_spacing(0.05, flat ? 2 : 3);
    const MeshOptions options{1 + static_cast<int>(random.below(3)),
                              corrected ? Form::corrected : Form::uncorrected};
    VectorField<double> cloud;
    for (std::size_t k = random.below(34); k > 0; --k) cloud.push_back(0.2 * random.vector(c.dim));
    const Mesh mesh = meshed(cloud, c, options);
    RC_ASSERT(count_unpaired_edges(mesh) == 0U);
    RC_ASSERT(mesh.triangles.empty() || enclosed_volume(mesh) > 0);
    const Mesh again = meshed(cloud, c, options, 3);
    RC_ASSERT(again.vertices == mesh.vertices && again.triangles == mesh.triangles);
  });
}

TEST(Meshing, EnclosesTheParticlesOwnVolumeOrArea) {
  for (const int dim : {2, 3}) {
    const Conventions c = Conventions::for_spacing(0.02, dim);
    for (const VectorField<double>& body :
         {ball_of(1500, c), ball_of(1500, c, 0.4), box_of({30, 15, dim == 3 ? 10 : 1}, c)}) {
      const double nominal = static_cast<double>(body.size()) * c.cell_volume();
      EXPECT_NEAR(mesh_volume(body, c, 2) / nominal, 1, 0.03) << dim << "D, " << body.size();
    }
  }
}

TEST(Meshing, AFaceLiesWhereTheLatticeEndsAndASlabIsOneSpacingThick) {
  for (const Form form : {Form::corrected, Form::uncorrected}) {
    double top = 0;
    for (const Vec3d& x : meshed(box_of({10, 6, 10}, fluid), fluid, {2, form}).vertices) {
      top = std::max(top, x.y);
    }
    EXPECT_NEAR(top, 6 * fluid.spacing, 0.05 * fluid.spacing);
  }
  const Conventions flat = Conventions::for_spacing(0.05, 2);
  const Mesh slab = meshed(ball_of(50, flat), flat);
  EXPECT_EQ(count_pieces(slab), 1);
  for (const Vec3d& x : slab.vertices) EXPECT_EQ(std::abs(x.z), 0.025);
}

TEST(Meshing, ACavityCountsAgainstTheVolume) {
  const VectorField<double> ball = ball_of(4000, fluid);
  VectorField<double> shell;
  for (std::size_t i = 0; i < ball.size(); ++i) {
    if (length(ball[i]) > 0.25) shell.push_back(ball[i]);
  }
  const Mesh mesh = meshed(shell);
  EXPECT_EQ(count_pieces(mesh), 2);
  EXPECT_NEAR(enclosed_volume(mesh) / fluid.cell_volume() / static_cast<double>(shell.size()), 1,
              0.03);
}

TEST(Meshing, AParticle1000KmAwayIsOneMoreBall) {
  VectorField<double> position = ball_of(100, fluid);
  const double near = enclosed_volume(meshed(position, fluid, {6}));
  position.push_back({1e6, -1e6, 1e6});
  const Mesh mesh = meshed(position, fluid, {6});
  EXPECT_EQ(count_pieces(mesh), 2);
  const double radius = fluid.spacing * ImplicitFunction(Form::corrected, 3, 1).particle_radius();
  EXPECT_NEAR((enclosed_volume(mesh) - near) / std::pow(radius, 3), 4 * std::numbers::pi / 3, 0.2);
}

TEST(Meshing, NamesAPositionThatItCannotTake) {
  for (const double x : {double{NAN}, double{INFINITY}, 1e30}) {
    VectorField<double> position(1);
    position.y[0] = x;
    EXPECT_THAT(error_of<ParticleError>([&] { meshed(position); }),
                HasSubstr(x == 1e30 ? "from the origin" : "not a finite number"));
  }
}

/// The number of pixels that show water, and their mean column and row.
Vec3d water_in(const Image& image) {
  Vec3d sum;
  std::size_t byte = 0;
  for (int row = 0; row < image.height; ++row) {
    for (int column = 0; column < image.width; ++column, byte += 3) {
      if (image.rgb[byte + 2] - image.rgb[byte] < 60) continue;
      sum += {column + 0.5, row + 0.5, 1};
    }
  }
  return {sum.x / sum.z, sum.y / sum.z, sum.z};
}

TEST(RayCasting, ABallIsADiscOfItsSizeWhereTheViewPutsIt) {
  for (const int dim : {2, 3}) {
    const Conventions c = Conventions::for_spacing(0.05, dim);
    const VectorField<double> ball = ball_of(dim == 3 ? 1000 : 120, c);
    const auto picture = [&](const Vec3d& shift, int threads) {
      return picture_of(ball, c, Vec3d{-0.5, -0.5, -0.5} - shift, Vec3d{0.5, 0.5, 0.5} - shift, 200,
                        150, threads);
    };
    const double radius = 0.31 * scale_of({{}, {1, 1, 1}, 200, 150}, dim == 2);
    const Vec3d centred = water_in(picture({}, 1));
    EXPECT_NEAR(centred.x, 100, 1);
    EXPECT_NEAR(centred.y, 75, 1);
    EXPECT_NEAR(centred.z / (std::numbers::pi * radius * radius), 1, 0.05);
    const Vec3d up_right = water_in(picture({0.15, 0.15, 0}, 1));
    EXPECT_GT(up_right.x, centred.x + 5);
    EXPECT_LT(up_right.y, centred.y - 5);
    EXPECT_EQ(picture({}, 3).rgb, picture({}, 1).rgb);
  }
}

TEST(RayCasting, TheNearerOfTwoBodiesHidesTheOther) {
  const auto picture = [](const VectorField<double>& position) {
    return picture_of(position, fluid, {-0.4, -0.4, -0.4}, {0.4, 0.4, 0.4}, 90, 90, 1).rgb;
  };
  const auto with_drop_at = [](double towards_viewer) {
    VectorField<double> position = ball_of(500, fluid);
    position.push_back(towards_viewer * Vec3d{0.45, 0.45, 1});
    return position;
  };
  const std::vector<std::uint8_t> alone = picture(ball_of(500, fluid));
  EXPECT_TRUE(picture(with_drop_at(-1)) == alone);
  EXPECT_FALSE(picture(with_drop_at(1)) == alone);
  EXPECT_EQ(water_in(picture_of({}, fluid, {}, {}, 16, 16, 1)).z, 0);
}

}  // namespace
}  // namespace sphbench::test
