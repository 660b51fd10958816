/* A user's port of release 0.1.0, which reads every member of its port.h. It is built against the
 * frozen header and against today's. Never change it to suit the program. */
#include <math.h>
#include <sphbench/port.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void show_input(const struct sphbench_input* in) {
  const double* arrays[] = {
      in->position,          in->velocity,     in->predicted_position, in->pressure_acceleration,
      in->density,           in->pressure,     in->advected_density,   in->diagonal,
      in->boundary_position, in->boundary_mass};
  const double numbers[] = {in->support,   in->mass,     in->rest_density, in->dt,
                            in->stiffness, in->exponent, in->alpha_c,      in->nu,
                            in->mu,        in->kappa,    in->core,         in->omega};
  FILE* file = fopen(getenv("PORT_LOG"), "a");
  if (file == NULL) return;
  fprintf(file, "%d %s %zu %zu", in->dim, in->kernel, in->count, in->boundary_count);
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; ++k) fprintf(file, " %a", arrays[k][0]);
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; ++k) fprintf(file, " %a", numbers[k]);
  fprintf(file, "\n");
  fclose(file);
}

int sphbench_port_version(void) {
  return SPHBENCH_PORT_VERSION;
}

int sphbench_port_run(const char* pass, const struct sphbench_input* in, double* out) {
  static int has_shown = 0;
  if (strcmp(pass, "equation-of-state") != 0) return SPHBENCH_NOT_IMPLEMENTED;
  if (!has_shown) show_input(in);
  has_shown = 1;
  for (size_t i = 0; i < in->count; ++i) {
    out[i] = fmax(0, in->stiffness * (pow(in->density[i] / in->rest_density, in->exponent) - 1));
  }
  return SPHBENCH_DONE;
}
