#pragma once

// A pass is a struct of arguments with two forms: `reference` for one particle, which is the
// specification, and `simd` for one tile. Where `reference` returns a number, the pass tallies it.

#include "kernels/passes/advected_density.hpp"
#include "kernels/passes/cohesion.hpp"
#include "kernels/passes/colour_tension.hpp"
#include "kernels/passes/density.hpp"
#include "kernels/passes/elasticity.hpp"
#include "kernels/passes/equation_of_state.hpp"
#include "kernels/passes/fastest_neighbour.hpp"
#include "kernels/passes/heat_diffusion.hpp"
#include "kernels/passes/iisph_system.hpp"
#include "kernels/passes/interface_tension.hpp"
#include "kernels/passes/isph_system.hpp"
#include "kernels/passes/kernel_correction.hpp"
#include "kernels/passes/mass_density.hpp"
#include "kernels/passes/mixture.hpp"
#include "kernels/passes/mueller_pressure.hpp"
#include "kernels/passes/predicted_density.hpp"
#include "kernels/passes/pressure_acceleration.hpp"
#include "kernels/passes/surface_offset.hpp"
#include "kernels/passes/viscosity.hpp"
#include "kernels/passes/walls.hpp"

namespace sphbench {

template <template <template <class> class...> class List>
using WithAllPasses =
    List<Density, EquationOfState, PressureAcceleration, ArtificialViscosity, StandardViscosity,
         MuellerViscosity, Cohesion, PredictedDensity, AdvectedDensity, IisphDiagonal, IisphJacobi,
         IsphDiagonal, IsphJacobi, ColourGradient, ColourTension, BodyGradient, WallPenalty,
         WallCorrection, KernelCorrection, MuellerPressure, MixtureViscosity, MixtureDiagonal,
         MassDensity, MassPressure, SmoothedColour, InterfaceNormal, InterfaceTension,
         FastestNeighbour, SurfaceOffset, DisplacementGradient, ElasticForce, HeatDiffusion>;

}  // namespace sphbench
