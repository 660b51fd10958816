#pragma once

#include <optional>
#include <unordered_map>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// Finds the particles that have gone through a wall.
template <class Real>
class Escapes {
 public:
  Escapes(Dynamics<Real>& dynamics, const InitialState& initial);

  /// Must follow each step, to tell fluid that spills over an open top from fluid that leaks.
  std::size_t count();
  /// Holds them still.
  void stop();
  void report(Figures& figures) const;
  void keep(const Archive& archive);

 private:
  struct Leaver {
    Index id;
    bool is_over_rim;
  };

  std::size_t count_outside_fixed_walls();
  /// Only how a particle first left counts. Returns how many of these leaked, on all ranks.
  std::size_t remember(const std::vector<Leaver>& leavers);

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  std::optional<Box> enclosure_;
  std::optional<std::size_t> enclosing_body_;
  std::optional<double> rim_;
  /// By id, for each particle that has left an open enclosure: whether it went over the rim. Each
  /// rank has those of its own ids.
  std::unordered_map<Index, bool> has_spilled_;
  std::size_t spilled_ = 0;
};

}  // namespace sphbench
