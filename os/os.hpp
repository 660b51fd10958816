#pragma once

#include <sys/types.h>

#include <array>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "os/cgroup.hpp"

/// Every call that only some systems have. linux.cpp and posix.cpp each define all of it.
namespace sphbench::os {

/// False for the POSIX form, which cannot pin threads or see them wait.
bool controls_cores();

/// The cores that this thread may run on, in order.
std::vector<int> thread_cores();
/// The one that it is on now, or -1 if the system does not say.
int present_core();
/// Threads and programs that it starts inherit them. A failure only makes times noisier.
void move_thread_to(const std::vector<int>& cores);
/// Moves this thread off `core` if it is on it and may run elsewhere. It stays free to return.
void leave_core(int core);
void move_process_to(pid_t process, const std::vector<int>& cores);

/// Grows when this thread loses its core against its will. The POSIX form counts for all threads.
long preemptions();
/// For which this thread has been ready to run without a core. 0 if the system does not say.
double seconds_without_a_core();

/// Of this process, as they were when first asked for.
const GroupLimits& group_limits();
/// The most that this process has had in physical memory.
std::size_t peak_memory_bytes();
/// Only a hint: from now on, arrays of some megabytes go back to the system as soon as they are
/// freed.
void return_large_blocks();
/// Only a hint. `start` is at the start of a page.
void prefer_huge_pages(void* start, std::size_t bytes);
std::string processor_name();

/// main() passes on argv[0], from which the POSIX form finds the program.
void note_program_name(const char* name);
/// A path by which this program can be read or started.
std::filesystem::path this_program();
/// NAME=VALUE entries.
std::vector<std::string> environment();

/// Two connected sockets that programs do not inherit. False, with errno set, on failure.
bool open_socket_pair(std::array<int, 2>& ends);
/// Raises no SIGPIPE if the other end is closed.
void send_quietly(int socket, std::string_view bytes);
/// A descriptor that becomes readable when the child ends, or -1 if the caller must poll.
int open_exit_notice(pid_t child);

/// The whole of `text` as std::from_chars reads it, which older libc++ cannot. A value beyond a
/// double's range becomes infinite or zero.
std::optional<double> read_double(std::string_view text);

}  // namespace sphbench::os
