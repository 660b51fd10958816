#include "solvers/setup/rank_refusal.hpp"

#include "solvers/setup/block_sites.hpp"

namespace sphbench {

std::string needs_one_process(const Scene& scene, const std::string& what, const std::string& why) {
  return scene.name + ": several ranks cannot share " + what + ", since " + why +
         "; leave it out, or run one process";
}

std::string refusal_of_ranks(const Scene& scene) {
  if (scene.has_matter()) {
    return needs_one_process(scene, "solid materials, heat, loads or fixed fluid",
                             "their state is kept for all particles in one list");
  }
  if (scene.agitation > 0)
    return needs_one_process(scene, "agitation", "it kicks pairs from anywhere in the fluid");
  const std::string held_whole = "each would hold all of its particles";
  if (!scene.particle_sets.empty())
    return needs_one_process(scene, "the particle file " + scene.particle_sets[0].name, held_whole);
  const Period period = scene.period();
  for (std::size_t b = 0; b < scene.blocks.size(); ++b) {
    const FluidBlock& block = scene.blocks[b];
    const std::string name = "fluid block " + std::to_string(b + 1);
    if (!block.outline.empty() && b + 1 < scene.blocks.size()) {
      return needs_one_process(scene, name + ", which has a mesh's shape and is not the last",
                               held_whole);
    }
    for (int axis = 0; axis < 3 && (block.round || !block.outline.empty()); ++axis) {
      if (overlaps_itself(block, scene.conventions.spacing, period, axis))
        return needs_one_process(scene, name + ", which is longer than the period", held_whole);
    }
  }
  return "";
}

}  // namespace sphbench
