#pragma once

#include "kernels/backend.hpp"
#include "kernels/simd/instruction_set.hpp"

namespace sphbench::test {

/// The fastest SIMD back end, with parts replaced to plant a fault.
class FaultyBackend {
 public:
  static bool available() { return find_backend("auto").simd != nullptr; }

  static const simd::InstructionSet& sound() {
    static const simd::InstructionSet* const isa = find_backend("auto").simd;
    return *isa;
  }

  Backend backend() const { return {"faulty", &isa_}; }

  template <class Pass>
  void replace(simd::TileFunction<Pass> function) {
    std::get<simd::TileFunction<Pass>>(isa_.passes) = function;
  }

  void flip_pressure_force() {
    using Pass = PressureAcceleration<float>;
    replace<Pass>([](const Pass& pass, const simd::TileJob& job) {
      const Tally tally = sound().function_for<Pass>()(pass, job);
      for (Index i = job.particles.begin; i < job.particles.end; ++i) {
        pass.acceleration.set(i, -pass.acceleration[i]);
      }
      return tally;
    });
  }

  /// One neighbour of one particle in each tile.
  void drop_neighbour() {
    isa_.search = [](const simd::SearchJob& job) {
      sound().search(job);
      const simd::SliceRows rows = job.list.slices[0];
      if (rows.count > 0) job.list.offsets[rows.first * sound().width] = 0;
    };
  }

  template <int Roundings>
  void shorten_search() {
    isa_.search = [](const simd::SearchJob& job) {
      simd::SearchJob shorter = job;
      shorter.support *= 1 - Roundings * 0x1p-24F;
      sound().search(shorter);
    };
  }

  template <int PerMille>
  void scale_kernel() {
    replace<Density<float>>([](const Density<float>& pass, const simd::TileJob& job) {
      ParticleSets<float> sets = job.sets;
      sets.conventions.mass *= PerMille / 1000.0;
      return sound().function_for<Density<float>>()(
          pass, {sets, job.particles, job.centre, job.fluid, job.boundary, job.gradients,
                 job.coefficients, job.workspace});
    });
  }

 private:
  simd::InstructionSet isa_ = sound();
};

}  // namespace sphbench::test
