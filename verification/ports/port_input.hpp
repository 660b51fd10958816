#pragma once

#include <string>
#include <vector>

#include "sphbench/port.h"
#include "verification/passes/pass_inputs.hpp"

namespace sphbench {

/// A pass's inputs as port.h shows them, with the arrays that they point to.
class PortInput {
 public:
  explicit PortInput(const PassInputs& in);
  PortInput(const PortInput&) = delete;
  PortInput& operator=(const PortInput&) = delete;

  const sphbench_input& view() const { return view_; }

 private:
  template <class T>
  const double* keep(const Field<T>& field);
  template <class T>
  const double* keep(const VectorField<T>& field);

  std::string kernel_;
  std::vector<std::vector<double>> arrays_;
  sphbench_input view_{};
};

}  // namespace sphbench
