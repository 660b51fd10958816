#include <array>

#include "verification/judges/judge.hpp"

namespace sphbench {

const Judge& resting_pillar_judge();
const Judge& surface_tension_cube_judge();
const Judge& breaking_dam_judge();
const Judge& martin_moyce_judge();
const Judge& spheric_2_judge();
const Judge& hydrostatic_tank_judge();
const Judge& lobovsky_judge();
const Judge& elliptical_drop_judge();
const Judge& sphere_surface_judge();
const Judge& channel_start_up_judge();
const Judge& taylor_green_judge();
const Judge& lid_driven_cavity_judge();
const Judge& standing_wave_judge();
const Judge& archimedes_judge();
const Judge& laplace_drop_judge();
const Judge& oscillating_drop_judge();
const Judge& cantilever_judge();

std::span<const Named<const Judge*>> judge_table() {
  static const auto table =
      std::to_array<Named<const Judge*>>({{"resting-pillar", &resting_pillar_judge()},
                                          {"surface-tension-cube", &surface_tension_cube_judge()},
                                          {"breaking-dam", &breaking_dam_judge()},
                                          {"martin-moyce", &martin_moyce_judge()},
                                          {"archimedes", &archimedes_judge()},
                                          {"spheric-2", &spheric_2_judge()},
                                          {"hydrostatic-tank", &hydrostatic_tank_judge()},
                                          {"lobovsky", &lobovsky_judge()},
                                          {"elliptical-drop", &elliptical_drop_judge()},
                                          {"poiseuille", &channel_start_up_judge()},
                                          {"couette", &channel_start_up_judge()},
                                          {"taylor-green", &taylor_green_judge()},
                                          {"lid-driven-cavity", &lid_driven_cavity_judge()},
                                          {"standing-wave", &standing_wave_judge()},
                                          {"laplace-drop", &laplace_drop_judge()},
                                          {"oscillating-drop", &oscillating_drop_judge()},
                                          {"cantilever", &cantilever_judge()},
                                          {"sphere-surface", &sphere_surface_judge()}});
  return table;
}

}  // namespace sphbench
