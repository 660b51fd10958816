#pragma once

#include <atomic>
#include <new>

#include "kernels/threads/team.hpp"

namespace sphbench::surface {

/// Team::for_each for a body that allocates. Running out of memory on a thread would end the
/// process; this throws on the caller's instead.
template <class Body>
void for_each_guarded(Team& team, std::size_t items, const Body& body) {
  std::atomic<bool> exhausted = false;
  team.for_each(items, [&](std::size_t item, std::size_t worker) {
    try {
      if (!exhausted) body(item, worker);
    } catch (const std::bad_alloc&) {
      exhausted = true;
    }
  });
  if (exhausted) throw std::bad_alloc();
}

}  // namespace sphbench::surface
