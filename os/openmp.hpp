#pragma once

#include <cstddef>
#include <vector>

/// What the user has asked for through OpenMP's variables and calls. Its runtime only reads them
/// for us, and runs none of our threads. A build without it follows all but the two on binding.
namespace sphbench::os {

/// OMP_NUM_THREADS or omp_set_num_threads, or else `available`.
int requested_threads(int available);
/// OMP_THREAD_LIMIT, or 1 inside a parallel region of the caller's that allows no nesting.
std::size_t thread_limit();
/// False under OMP_WAIT_POLICY=passive.
bool idle_threads_may_spin();
/// False under OMP_DYNAMIC=false.
bool threads_may_be_dropped();

enum class Binding { primary, close, spread };

/// The place of thread `thread` of `threads`, counted from that of the first.
std::size_t place_offset(Binding binding, std::size_t thread, std::size_t threads,
                         std::size_t places);

/// False in a build without OpenMP.
bool can_bind_threads();
/// Whether OMP_PROC_BIND or OMP_PLACES asks for binding. The runtime has then bound the main
/// thread.
bool binds_threads();
/// The cores for each thread of a team that this thread leads. Empty without binding.
std::vector<std::vector<int>> places_for_team(std::size_t threads);
/// In order. Empty without binding.
std::vector<int> cores_of_all_places();

}  // namespace sphbench::os
