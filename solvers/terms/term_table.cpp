#include <array>

#include "solvers/terms/term.hpp"

namespace sphbench {

// The order is that of every hook, and so of each sum of forces: changing it changes the bits. A
// term follows those whose fields it uses, and sleep follows every force, which it cancels.
#define SPHBENCH_TERMS(ROW) \
  ROW(mixture)              \
  ROW(evolved_density)      \
  ROW(interface_tension)    \
  ROW(bodies)               \
  ROW(wall_weights)         \
  ROW(wall_correction)      \
  ROW(wall_contact)         \
  ROW(artificial_viscosity) \
  ROW(standard_viscosity)   \
  ROW(mueller_viscosity)    \
  ROW(morris_viscosity)     \
  ROW(matter)               \
  ROW(wall_penalty)         \
  ROW(cohesion)             \
  ROW(colour_tension)       \
  ROW(capillarity)          \
  ROW(shifting)             \
  ROW(sleep)                \
  ROW(inflow)               \
  ROW(tank_barrier)         \
  ROW(layer_barrier)        \
  ROW(agitation)            \
  ROW(settling)

#define SPHBENCH_DECLARE(name) extern const TermEntry name##_term;
#define SPHBENCH_LIST(name) &name##_term,
SPHBENCH_TERMS(SPHBENCH_DECLARE)

std::span<const TermEntry* const> term_table() {
  static constexpr std::array table{SPHBENCH_TERMS(SPHBENCH_LIST)};
  return table;
}

}  // namespace sphbench
