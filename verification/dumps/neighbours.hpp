#pragma once

// Neighbours at any radius, for sums whose support is not known beforehand.

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <unordered_map>

#include "kernels/threads/team.hpp"
#include "verification/dumps/dump.hpp"

namespace sphbench {

/// Another particle, or one of its periodic images.
struct Near {
  Index j;
  /// The image lies this many periods from the particle.
  std::array<std::int8_t, 3> image;
  /// Orders the lists of Neighbours::around().
  double distance;
};

/// Which pairs a sum needs: those within `radius` at the positions x - lag v.
struct Reach {
  double radius = 0, lag = 0;
  /// 0 along an axis that is not periodic.
  Vec3d period{};
};

class Neighbours {
 public:
  explicit Neighbours(const Dump& dump);
  ~Neighbours();
  Neighbours(const Neighbours&) = delete;
  Neighbours& operator=(const Neighbours&) = delete;

  /// The particle spacing in the fluid's denser parts; 0 if particles coincide there.
  double spacing() const { return spacing_; }

  /// The nearest first, and perhaps a few too many. Lists are kept, as a fit asks again and again.
  /// The span holds until the next call for the same particle.
  std::span<const Near> around(Index i, const Reach& reach);

  /// Calls visit(i, its neighbours) for each i in [first, last), on the team's threads. The last
  /// two searches are kept, since each field asks for the same.
  void for_each(Index first, Index last, const Reach& reach, Team& team,
                const std::function<void(Index, std::span<const Near>)>& visit);

 private:
  class Tree;
  struct AllLists;
  struct List {
    Reach reach;
    std::vector<Near> near;
  };

  double measure_spacing() const;

  const Dump& dump_;
  std::unique_ptr<Tree> tree_;
  double spacing_;
  std::unordered_map<Index, List> lists_;
  std::array<std::unique_ptr<AllLists>, 2> kept_;
};

}  // namespace sphbench
