// Breaks a small dam, reads its front, and then runs the scene's checks.

#include <algorithm>
#include <iostream>
#include <sphbench/sphbench.hpp>

int main() {
  namespace sph = sphbench::api;
  try {
    const sph::Scene scene = sph::Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05);
    sph::Simulation simulation(scene, {"iisph"});
    while (simulation.time() < 0.3) simulation.step();
    double front = 0;
    for (const sph::Vector& x : simulation.fields().position) front = std::max(front, x[0]);
    std::cout << "front at " << front << " m after " << simulation.steps() << " steps\n";

    bool passed = true;
    for (const sph::Check& check : scene.check({"dfsph"})) {
      std::cout << check.name << (check.passed ? " ok\n" : " FAIL\n");
      passed = passed && check.passed;
    }
    return passed ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
