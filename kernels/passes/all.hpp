#pragma once

// A pass is a struct of arguments with two forms: `reference` for one particle, which is the
// specification, and `simd` for one tile. Where `reference` returns a number, the pass tallies it.

#include "kernels/passes/density/advected_density.hpp"
#include "kernels/passes/density/continuity_step.hpp"
#include "kernels/passes/density/density_diffusion.hpp"
#include "kernels/passes/density/kernel_correction.hpp"
#include "kernels/passes/density/mass_density.hpp"
#include "kernels/passes/density/predicted_density.hpp"
#include "kernels/passes/density/summation.hpp"
#include "kernels/passes/fastest_neighbour.hpp"
#include "kernels/passes/forces/capillary_force.hpp"
#include "kernels/passes/forces/cohesion.hpp"
#include "kernels/passes/forces/colour_tension.hpp"
#include "kernels/passes/forces/interface_tension.hpp"
#include "kernels/passes/forces/mixture.hpp"
#include "kernels/passes/forces/morris_viscosity.hpp"
#include "kernels/passes/forces/viscosity.hpp"
#include "kernels/passes/forces/viscosity_and_pressure.hpp"
#include "kernels/passes/matter/elasticity.hpp"
#include "kernels/passes/matter/heat_diffusion.hpp"
#include "kernels/passes/matter/own_body.hpp"
#include "kernels/passes/pressure/equation_of_state.hpp"
#include "kernels/passes/pressure/iisph_system.hpp"
#include "kernels/passes/pressure/isph_system.hpp"
#include "kernels/passes/pressure/mueller_pressure.hpp"
#include "kernels/passes/pressure/pressure_acceleration.hpp"
#include "kernels/passes/shifting.hpp"
#include "kernels/passes/surface_offset.hpp"
#include "kernels/passes/walls/one_layer.hpp"
#include "kernels/passes/walls/wall_friction.hpp"
#include "kernels/passes/walls/wall_pressure.hpp"

namespace sphbench {

template <template <template <class> class...> class List>
using WithAllPasses =
    List<Density, EquationOfState, PressureAcceleration, ArtificialViscosity, StandardViscosity,
         MuellerViscosity, Cohesion, PredictedDensity, AdvectedDensity, IisphDiagonal, IisphJacobi,
         IsphDiagonal, IsphJacobi, ColourGradient, ColourTension, BodyGradient, WallPenalty,
         WallCorrection, KernelCorrection, MuellerPressure, MixtureViscosity, MixtureDiagonal,
         MassDensity, MassPressure, SmoothedColour, InterfaceNormal, InterfaceTension,
         FastestNeighbour, SurfaceOffset, DisplacementGradient, ElasticForce, HeatDiffusion,
         MorrisViscosity, WallPressure, WallForce, WallLoad, WallVelocity, WallFriction, WallDrag,
         DensityGradient, DensityDiffusion, Shifting, FillGradient, SurfaceNormal, SurfaceBending,
         CapillaryForce, SurfaceDamping, BondPull, KinDensity, KinPressure, ContinuityStep,
         ViscosityAndPressure>;

}  // namespace sphbench
