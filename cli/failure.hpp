#pragma once

#include <cstdio>
#include <exception>
#include <new>

#include "cli/command.hpp"
#include "kernels/base/errors.hpp"
#include "reports/escape.hpp"

namespace sphbench {

/// Why a command could not be carried out.
struct Failure {
  ExitCode code;
  const char* message;

  void print() const { std::fprintf(stderr, "sphbench: %s\n", printable(message).c_str()); }
};

/// The message lasts as long as the error.
inline Failure failure_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr)
    return {ExitCode::bad_input, error.what()};
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr)
    return {ExitCode::could_not_work, "out of memory; use fewer particles"};
  return {ExitCode::could_not_work, error.what()};
}

}  // namespace sphbench
