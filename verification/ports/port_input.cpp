#include "verification/ports/port_input.hpp"

#include "kernels/search/boundary.hpp"
#include "verification/passes/pass_table.hpp"

namespace sphbench {

template <class T>
const double* PortInput::keep(const Field<T>& field) {
  return arrays_.emplace_back(field.begin(), field.end()).data();
}

template <class T>
const double* PortInput::keep(const VectorField<T>& field) {
  std::vector<double>& values = arrays_.emplace_back();
  for (std::size_t i = 0; i < field.size(); ++i) {
    values.insert(values.end(), {field.x[i], field.y[i], field.z[i]});
  }
  return values.data();
}

PortInput::PortInput(const PassInputs& in) : kernel_(name_of(kernel_names, in.conventions.kernel)) {
  using namespace pass_parameters;
  const Conventions& c = in.conventions;
  Team team(1);
  const Boundary<double> walls(converted<double>(in.boundary), c, team);
  view_ = {c.dim,
           kernel_.c_str(),
           c.support,
           c.mass,
           c.rest_density,
           in.dt,
           in.position.size(),
           keep(in.position),
           keep(in.velocity),
           keep(in.predicted_position),
           keep(in.acceleration),
           keep(in.density),
           keep(in.pressure),
           keep(in.advected_density),
           keep(in.diagonal),
           walls.mass.size(),
           keep(walls.position),
           keep(walls.mass),
           stiffness,
           tait_exponent,
           alpha_c,
           nu,
           mu,
           kappa,
           core,
           omega};
}

}  // namespace sphbench
