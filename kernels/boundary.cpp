#include "kernels/boundary.hpp"

#include "kernels/errors.hpp"
#include "kernels/scalar/neighbour_list.hpp"
#include "kernels/scalar/smoothing.hpp"

namespace sphbench {

template <class Real>
Boundary<Real>::Boundary(const VectorField<double>& samples, const Conventions& conventions,
                         Team& team)
    : cells(conventions.support), position(converted<Real>(samples)), mass(samples.size()) {
  try {
    cells.sort(position, team);
  } catch (const ParticleError& error) {
    throw InputError("boundary particle " + std::to_string(error.index()) + ": " + error.what());
  }
  cells.reorder(position, mass, team);

  scalar::NeighbourList neighbours;
  neighbours.build(cells, position.read(), cells, position.read(), conventions.support, team);
  team.for_each(cells.tiles().size(), [&](std::size_t tile, std::size_t /*worker*/) {
    for (Index b = cells.tiles()[tile].begin; b < cells.tiles()[tile].end; ++b) {
      double number_density = scalar::kernel_value(conventions, 0);
      for (const Index other : neighbours.of(b)) {
        const Vec3d apart =
            position[b].template as<double>() - position[other].template as<double>();
        number_density += scalar::kernel_value(conventions, length(apart));
      }
      mass[b] = static_cast<Real>(conventions.rest_density / number_density);
    }
  });
}

template struct Boundary<float>;
template struct Boundary<double>;

}  // namespace sphbench
