#pragma once

#include "kernels/conventions.hpp"

namespace sphbench {

/// PCISPH's pressure per unit of density error, in Pa per kg/m^3.
double pcisph_delta(const Conventions& conventions, double dt);

}  // namespace sphbench
