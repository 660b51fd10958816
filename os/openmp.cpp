#include "os/openmp.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <set>
#include <sstream>
#include <string>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace sphbench::os {
namespace {

/// In lower case and without spaces, as OpenMP reads it.
std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  std::string word;
  std::istringstream(value != nullptr ? value : "") >> word;
  for (char& c : word) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return word;
}

/// The first of a list, or 0.
int counted_setting(const char* name) {
  int count = 0;
  std::istringstream(setting(name)) >> count;
  return std::max(count, 0);
}

}  // namespace

bool idle_threads_may_spin() {
  return setting("OMP_WAIT_POLICY") != "passive";
}

bool threads_may_be_dropped() {
  return setting("OMP_DYNAMIC") != "false";
}

std::size_t place_offset(Binding binding, std::size_t thread, std::size_t threads,
                         std::size_t places) {
  if (binding == Binding::primary) return 0;
  return binding == Binding::close && threads <= places ? thread : thread * places / threads;
}

#ifdef _OPENMP

namespace {

std::vector<int> cores_of_place(int place) {
  std::vector<int> cores(static_cast<std::size_t>(omp_get_place_num_procs(place)));
  omp_get_place_proc_ids(place, cores.data());
  return cores;
}

}  // namespace

int requested_threads(int available) {
  // The runtime's own default knows of no quota.
  if (counted_setting("OMP_NUM_THREADS") > 0) return omp_get_max_threads();
  return std::min(omp_get_max_threads(), available);
}

std::size_t thread_limit() {
  if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  return static_cast<std::size_t>(omp_get_thread_limit());
}

bool can_bind_threads() {
  return true;
}

bool binds_threads() {
  return omp_get_proc_bind() != omp_proc_bind_false && omp_get_num_places() > 0;
}

std::vector<std::vector<int>> places_for_team(std::size_t threads) {
  if (!binds_threads()) return {};
  constexpr int bind_primary = 2;  // By number, since OpenMP 5.1 renamed it.
  Binding binding = omp_get_proc_bind() == omp_proc_bind_spread ? Binding::spread : Binding::close;
  if (omp_get_proc_bind() == bind_primary) binding = Binding::primary;
  const auto places = static_cast<std::size_t>(omp_get_num_places());
  const auto first = static_cast<std::size_t>(std::max(omp_get_place_num(), 0));
  std::vector<std::vector<int>> team;
  for (std::size_t thread = 0; thread < threads; ++thread) {
    const std::size_t place = (first + place_offset(binding, thread, threads, places)) % places;
    team.push_back(cores_of_place(static_cast<int>(place)));
  }
  return team;
}

std::vector<int> cores_of_all_places() {
  std::set<int> cores;
  for (int place = 0; binds_threads() && place < omp_get_num_places(); ++place) {
    for (const int core : cores_of_place(place)) cores.insert(core);
  }
  return {cores.begin(), cores.end()};
}

#else

int requested_threads(int available) {
  const int requested = counted_setting("OMP_NUM_THREADS");
  return requested > 0 ? requested : available;
}

std::size_t thread_limit() {
  static const int limit = counted_setting("OMP_THREAD_LIMIT");
  return limit > 0 ? static_cast<std::size_t>(limit) : std::numeric_limits<std::size_t>::max();
}

bool can_bind_threads() {
  return false;
}

bool binds_threads() {
  return false;
}

std::vector<std::vector<int>> places_for_team(std::size_t /*threads*/) {
  return {};
}

std::vector<int> cores_of_all_places() {
  return {};
}

#endif

}  // namespace sphbench::os
