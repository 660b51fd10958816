#pragma once

#include "solvers/stepping/simulation.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

/// The private error types do not leave the library.
template <class Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw BadInput(error.what());
  } catch (const BlowUp& error) {
    throw BlewUp(error.what());
  }
}

}  // namespace sphbench::api
