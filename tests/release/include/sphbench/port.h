/* What a shared library exports so that `sphbench validate --port LIB.so` can check and time it.
 * docs/porting.md describes each pass. */
#ifndef SPHBENCH_PORT_H
#define SPHBENCH_PORT_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SPHBENCH_PORT_VERSION 1

/* What sphbench_port_run returns. Any other value is reported as the port's own error. */
#define SPHBENCH_DONE 0
#define SPHBENCH_NOT_IMPLEMENTED 1

/* SI units. Vectors are x, y, z for each particle, also in 2D, where z is 0. Each pass's inputs
 * come from sphbench and not from the port's other passes. Later versions only add members at the
 * end. */
struct sphbench_input {
  int dim;
  const char* kernel; /* "cubic", unless --kernel chooses another */
  double support, mass, rest_density, dt;

  size_t count;
  const double *position, *velocity, *predicted_position, *pressure_acceleration; /* vectors */
  const double *density, *pressure, *advected_density, *diagonal;

  size_t boundary_count;
  const double* boundary_position; /* vectors */
  const double* boundary_mass;     /* psi */

  double stiffness, exponent; /* equation-of-state */
  double alpha_c, nu, mu;     /* artificial-, standard- and mueller-viscosity */
  double kappa, core;         /* cohesion */
  double omega;               /* the Jacobi passes */
};

/* Returns SPHBENCH_PORT_VERSION. */
int sphbench_port_version(void);

/* Runs the pass with this name, finding its own neighbours. `out` has room for 3 * count zeros: a
 * vector pass fills them all, and a scalar pass the first count. */
int sphbench_port_run(const char* pass, const struct sphbench_input* in, double* out);

#ifdef __cplusplus
}
#endif

#endif
