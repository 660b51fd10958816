#pragma once

// Each solver, and each term and option that brings fields or state of its own.

#include <functional>

#include "solvers/options/preset.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {

struct Method {
  std::string name, solver;
  std::function<void(Scene&, SolverSettings&)> choose = [](Scene&, SolverSettings&) {};
};

/// Gives the upper half of the scene's one block to a lighter fluid.
inline void split_into_two_fluids(Scene& scene) {
  scene.materials = {{"heavy", 1000, 0.01}, {"light", 500, 0.02}};
  FluidBlock upper = scene.blocks[0];
  scene.blocks[0].count.y /= 2;
  upper.count.y -= scene.blocks[0].count.y;
  upper.first.y += spacing * static_cast<double>(scene.blocks[0].count.y);
  upper.material = 1;
  scene.blocks.push_back(upper);
}

inline void choose_accurate(Scene& scene, SolverSettings& settings) {
  apply_preset(Preset::accurate, scene);
  apply_preset(Preset::accurate, settings);
  scene.viscosity = {ViscosityModel::morris, 0.01};
  scene.no_slip = true;
}

inline std::vector<Method> methods() {
  using S = SolverSettings;
  return {
      {"wcsph", "wcsph"},
      {"pcisph", "pcisph"},
      {"iisph", "iisph"},
      {"isph", "isph"},
      {"dfsph", "dfsph"},
      {"accelerated", "dfsph", [](Scene&, S& s) { s.pressure_solve = PressureSolve::accelerated; }},
      {"cg", "iisph", [](Scene&, S& s) { s.pressure_solve = PressureSolve::cg; }},
      {"corrected kernel", "pcisph", [](Scene&, S& s) { s.corrected_kernel = true; }},
      {"continuity", "wcsph", [](Scene&, S& s) { s.density_form = DensityForm::continuity; }},
      {"diffused continuity", "wcsph",
       [](Scene&, S& s) { s.density_form = DensityForm::continuity, s.density_diffusion = 0.1; }},
      {"usual pressure", "iisph",
       [](Scene&, S& s) { s.pressure_solve = PressureSolve::accelerated, s.eta = 1e-5; }},
      {"mueller force", "wcsph", [](Scene&, S& s) { s.pressure_force = PressureForce::mueller; }},
      {"goswami step", "wcsph", [](Scene&, S& s) { s.step_rule = StepRule::goswami; }},
      {"sleep", "wcsph", [](Scene&, S& s) { s.cut_off = 0.02; }},
      {"standard viscosity", "iisph",
       [](Scene& c, S&) {
         c.viscosity = {ViscosityModel::standard, 0.01};
       }},
      {"mueller viscosity", "iisph",
       [](Scene& c, S&) {
         c.viscosity = {ViscosityModel::mueller, 0.01};
       }},
      {"morris viscosity", "dfsph",
       [](Scene& c, S&) {
         c.viscosity = {ViscosityModel::morris, 0.01};
       }},
      {"cohesion", "iisph", [](Scene& c, S&) { c.cohesion = 0.05; }},
      {"colour tension", "wcsph", [](Scene& c, S&) { c.colour_tension = 0.5; }},
      {"balanced walls", "iisph", [](Scene& c, S&) { c.walls = WallModel::balanced; }},
      {"unweighted walls", "pcisph", [](Scene& c, S&) { c.walls = WallModel::unweighted; }},
      {"penalty walls", "wcsph", [](Scene& c, S&) { c.walls = WallModel::penalty; }},
      {"accurate wcsph", "wcsph", choose_accurate},
      {"accurate pcisph", "pcisph", choose_accurate},
      {"accurate isph", "isph", choose_accurate},
      {"accurate dfsph", "dfsph", choose_accurate},
      {"sigma", "wcsph",
       [](Scene& c, S& s) { choose_accurate(c, s), c.sigma = 20, c.contact_angle = 60; }},
      {"accurate mixture", "iisph",
       [](Scene& c, S& s) { choose_accurate(c, s), split_into_two_fluids(c); }},
      {"friction on one layer", "iisph", [](Scene& c, S&) { c.no_slip = c.records_loads = true; }},
      {"mixture", "pcisph", [](Scene& c, S&) { split_into_two_fluids(c); }},
      {"interface tension", "iisph",
       [](Scene& c, S&) { split_into_two_fluids(c), c.interface_tension = 1; }},
      {"mass-weighted", "wcsph",
       [](Scene& c, S& s) {
         split_into_two_fluids(c);
         s.density_form = DensityForm::mass_weighted;
       }},
      {"heat", "iisph", [](Scene& c, S&) {
         split_into_two_fluids(c);
         c.blocks[1].filling.temperature = 50;
         c.heat_diffusion = 0.01;
       }}};
}

inline void add_bodies(Scene& scene, SolverSettings& /*settings*/) {
  scene.solids = {box_solid({0.1, 0.33, -1}, {0.25, 0.45, 1}),
                  box_solid({0.36, 0.05, -1}, {0.45, 0.3, 1})};
  for (Solid& solid : scene.solids) solid.role = SolidRole::obstacle;
  scene.solids[0].free = FreeBody{700, {2, -1, 0}, {0, 0, 9}};
  scene.solids[1].motion = Motion{{-1, 0, 0}, {0, 0, 3}};
}

/// A hot block melts into a cold one, which also yields and breaks as the two collide.
inline void add_melting_solids(Scene& scene, bool rigid) {
  split_into_two_fluids(scene);
  scene.materials[1].solid = SolidState{rigid, 1e5, 0.3, 0.01, 0.001, 0.05, 1.02, 2, 6};
  scene.blocks[0].filling.temperature = 100;
  scene.blocks[1].filling.load = {{5, 0, 0}, 0, 1, 0.01};
  scene.blocks[1].angular_velocity = {0, 0, 20};
  scene.heat_diffusion = 0.2;
}

inline std::vector<Method> methods_with_state() {
  using S = SolverSettings;
  std::vector<Method> all = methods();
  all.insert(all.end(),
             {{"bodies", "dfsph", add_bodies},
              {"accurate bodies", "wcsph",
               [](Scene& c, S& s) { add_bodies(c, s), choose_accurate(c, s); }},
              {"accurate inflow", "iisph",
               [](Scene& c, S& s) {
                 choose_accurate(c, s);
                 c.emitters = {{{0.3, 0.5, 0}, {0, -1, 0}, {1, 0, 0}, 2, 1, 0, 3}};
               }},
              {"agitation", "iisph", [](Scene& c, S&) { c.agitation = 2, c.flow_speed = 10; }},
              {"settling", "iisph", [](Scene& c, S&) { c.settle_time = c.settle_damping = 1; }},
              {"periodic", "pcisph",
               [](Scene& c, S&) {
                 c.periodic = {true, false, false};
               }},
              {"damped start", "wcsph", [](Scene&, S& s) { s.damped_start = true; }},
              {"inflow", "iisph",
               [](Scene& c, S&) {
                 split_into_two_fluids(c);
                 c.emitters = {{{0.3, 0.5, 0}, {0, -1, 0}, {1, 0, 0}, 2, 1, 0, 3}};
                 c.materials[0].emission_limit = 14;  // Reached after the restart.
               }},
              {"elastic", "wcsph", [](Scene& c, S&) { add_melting_solids(c, false); }},
              {"corrected elasticity", "wcsph",
               [](Scene& c, S& s) { choose_accurate(c, s), add_melting_solids(c, false); }},
              {"fluid thrown at the barrier", "wcsph",
               [](Scene& c, S& s) {
                 add_bodies(c, s), s.stiffness = 1e3, c.blocks[0].velocity = {-6, -6, 0};
               }},
              {"rigid", "wcsph", [](Scene& c, S&) { add_melting_solids(c, true); }}});
  return all;
}

}  // namespace sphbench::test
