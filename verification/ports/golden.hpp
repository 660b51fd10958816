#pragma once

#include <string>
#include <vector>

#include "solvers/options/settings.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// One intermediate result of a step, by id. A scalar is in x.
struct Stage {
  std::string name;
  int components = 1;
  VectorField<double> values;
  /// Absolute, and wide enough for a port that computes in float.
  double tolerance = 0;
};

/// One step of one solver with a fixed number of iterations. Every input is exact in float.
struct GoldenCase {
  std::string name;
  Scene scene;
  SolverSettings settings;
  Particles input;
  VectorField<double> boundary;
  Field<double> boundary_mass;
  /// In the order in which the step computes them.
  std::vector<Stage> stages;
};

/// Two particles, a jittered block between walls, and a dam in mid-splash, in 2D and 3D.
std::vector<GoldenCase> golden_cases(const std::vector<std::string>& solvers);

/// Makes all of a golden case's particles one elastic, heat-conducting body.
void make_elastic(Scene& scene, double young, double poisson, double heat_diffusion);

/// A warm, deformed elastic block under WCSPH, in 2D and 3D. Its input has `matter`.
std::vector<GoldenCase> solid_golden_cases();

}  // namespace sphbench
