#include <atomic>
#include <cstdlib>
#include <new>

#include "solvers/schemes/solver_table.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/methods.hpp"

namespace {
std::atomic<std::size_t> allocations = 0;
}

void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes == 0 ? 1 : bytes)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace sphbench::test {
namespace {

using Allocation = OnEachBackend;

TEST_P(Allocation, AWarmStepAllocatesNothing) {
  Scene scene = tank_scene({6, 6, 6}, {24, 10, 6});
  scene.blocks[0].velocity = {1.5, 0, 0};
  scene.cohesion = 0.01;
  for (const SolverEntry& solver : solver_table()) {
    SolverSettings settings = settings_for(std::string(solver.name));
    if (solver.name == "dfsph") settings.pressure_solve = PressureSolve::accelerated;
    const std::size_t at_start = allocations;
    const auto simulation = start(scene, settings, backend(), 2);
    simulation->step();
    const std::size_t when_warm = allocations;
    for (int step = 0; step < 40; ++step) simulation->step();
    EXPECT_EQ(allocations - when_warm, 0) << solver.name;
    EXPECT_GT(when_warm, at_start) << "the counter works";
  }
}

TEST_P(Allocation, NorDoesAnAccurateOne) {
  for (const char* solver : {"wcsph", "dfsph"}) {
    Scene scene = tank_scene({6, 6, 1}, {24, 10, 0});
    SolverSettings settings = settings_for(solver);
    choose_accurate(scene, settings);
    scene.records_loads = true;
    const auto simulation = start(scene, settings, backend(), 2);
    simulation->step();
    const std::size_t when_warm = allocations;
    for (int step = 0; step < 40; ++step) simulation->step();
    EXPECT_EQ(allocations - when_warm, 0) << solver;
  }
}

SPHBENCH_ON_EACH_BACKEND(Allocation);

}  // namespace
}  // namespace sphbench::test
