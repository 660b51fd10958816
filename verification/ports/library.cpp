#include "verification/ports/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "io/outputs/scratch_folder.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"
#include "sphbench/port.h"

namespace sphbench {
namespace {

constexpr std::size_t max_result_bytes = std::size_t{4} << 30;
constexpr std::string_view own_error = "sphbench: ";

PassOutcome run_pass(const LibraryRequest& request, const std::string& pass,
                     std::size_t particles) {
  const ScratchFolder scratch;
  const std::filesystem::path result = scratch.path() / "result";
  const std::filesystem::path log = scratch.path() / "log";
  const int code =
      run_child({request.program.string(), port_worker_flag,
                 std::filesystem::absolute(request.library).string(), pass,
                 name_of(kernel_names, request.kernel), std::to_string(request.dim),
                 std::to_string(request.seed), std::to_string(particles), result.string()},
                {}, log, log, request.timeout_seconds);
  if (code == timed_out) {
    return {fmt::format("gave no answer in {} s (see --timeout)", request.timeout_seconds)};
  }
  if (code > 128) return {fmt::format("crashed: {}", strsignal(code - 128))};
  if (!std::filesystem::exists(result)) {
    const std::string said = read_bytes(log, max_result_bytes);
    if (code == 2 && said.starts_with(own_error)) throw InputError(said.substr(own_error.size()));
    return {fmt::format("ended the process with exit code {}, saying {}", code, excerpt(said))};
  }
  const std::string bytes = read_bytes(result, max_result_bytes);
  std::vector<double> values(2 + 3 * particles);
  std::memcpy(values.data(), bytes.data(), std::min(bytes.size(), values.size() * sizeof(double)));
  if (values[0] == SPHBENCH_NOT_IMPLEMENTED) return {"", false};
  if (values[0] != SPHBENCH_DONE) return {fmt::format("returned the error {}", values[0])};
  return {"", true, values[1], {values.begin() + 2, values.end()}};
}

}  // namespace

LibraryReport check_library(const LibraryRequest& request) {
  return check_port_passes(
      {request.library.string(), request.kernel, request.dim, request.seed, request.timed_particles,
       [&](const PassCall& call) { return run_pass(request, call.pass, call.particles); }});
}

}  // namespace sphbench
