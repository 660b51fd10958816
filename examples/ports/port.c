/* A small port in C: four passes with the cubic spline, in float, testing every pair.
 *
 *   cc -O2 -shared -fPIC -Iinclude examples/ports/port.c -o port.so -lm
 *   sphbench validate --port port.so --particles 2k
 */
#include "sphbench/port.h"

#include <math.h>
#include <string.h>

struct pair {
  float x[3]; /* x_i - x_j */
  float r;
};

static struct pair pair_of(const double* own, const double* other) {
  struct pair p;
  for (int axis = 0; axis < 3; ++axis) p.x[axis] = (float)own[axis] - (float)other[axis];
  p.r = sqrtf(p.x[0] * p.x[0] + p.x[1] * p.x[1] + p.x[2] * p.x[2]);
  return p;
}

static float normalisation(const struct sphbench_input* in) {
  const double area = 3.141592653589793 * in->support * in->support;
  return (float)(in->dim == 3 ? 8 / (area * in->support) : 40 / (7 * area));
}

static float w(const struct sphbench_input* in, float r) {
  const float q = r / (float)in->support;
  if (q >= 1) return 0;
  return normalisation(in) * (q <= 0.5F ? 6 * q * q * (q - 1) + 1 : 2 * powf(1 - q, 3));
}

/* Subtracts factor * grad W from a. */
static void push(const struct sphbench_input* in, struct pair p, double factor, double* a) {
  const float q = p.r / (float)in->support;
  if (q >= 1 || p.r == 0) return;
  const float shape = q <= 0.5F ? 6 * q * (3 * q - 2) : -6 * (1 - q) * (1 - q);
  const float slope = normalisation(in) / (float)in->support * shape;
  for (int axis = 0; axis < 3; ++axis) a[axis] -= (float)factor * slope * p.x[axis] / p.r;
}

static void neighbours(const struct sphbench_input* in, size_t i, double* out) {
  for (size_t j = 0; j < in->count; ++j) {
    out[i] += j != i && pair_of(in->position + 3 * i, in->position + 3 * j).r < (float)in->support;
  }
}

static void density(const struct sphbench_input* in, size_t i, double* out) {
  const double* x = in->position + 3 * i;
  for (size_t j = 0; j < in->count; ++j) {
    out[i] += in->mass * w(in, pair_of(x, in->position + 3 * j).r);
  }
  for (size_t b = 0; b < in->boundary_count; ++b) {
    out[i] += in->boundary_mass[b] * w(in, pair_of(x, in->boundary_position + 3 * b).r);
  }
}

static void equation_of_state(const struct sphbench_input* in, size_t i, double* out) {
  out[i] = fmax(0, in->stiffness * (pow(in->density[i] / in->rest_density, in->exponent) - 1));
}

static void pressure_acceleration(const struct sphbench_input* in, size_t i, double* out) {
  const double* x = in->position + 3 * i;
  const double own = in->pressure[i] / (in->density[i] * in->density[i]);
  for (size_t j = 0; j < in->count; ++j) {
    const double other = in->pressure[j] / (in->density[j] * in->density[j]);
    push(in, pair_of(x, in->position + 3 * j), in->mass * (own + other), out + 3 * i);
  }
  for (size_t b = 0; b < in->boundary_count; ++b) {
    push(in, pair_of(x, in->boundary_position + 3 * b), in->boundary_mass[b] * own, out + 3 * i);
  }
}

int sphbench_port_version(void) {
  return SPHBENCH_PORT_VERSION;
}

int sphbench_port_run(const char* pass, const struct sphbench_input* in, double* out) {
  void (*one_particle)(const struct sphbench_input*, size_t, double*) = NULL;
  if (strcmp(pass, "neighbours") == 0) one_particle = neighbours;
  if (strcmp(pass, "density") == 0) one_particle = density;
  if (strcmp(pass, "equation-of-state") == 0) one_particle = equation_of_state;
  if (strcmp(pass, "pressure-acceleration") == 0) one_particle = pressure_acceleration;
  if (one_particle == NULL || strcmp(in->kernel, "cubic") != 0) return SPHBENCH_NOT_IMPLEMENTED;
  for (size_t i = 0; i < in->count; ++i) one_particle(in, i, out);
  return SPHBENCH_DONE;
}
