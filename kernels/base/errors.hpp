#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace sphbench {

/// The user's flags, files or values are at fault. The message names the cause and the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A particle that the cell list cannot take. The caller knows which row or id `index` is.
class ParticleError : public InputError {
 public:
  ParticleError(std::size_t index, const std::string& cause) : InputError(cause), index_(index) {}
  std::size_t index() const { return index_; }

 private:
  std::size_t index_;
};

}  // namespace sphbench
