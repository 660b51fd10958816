#include "bench/timing_worker.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "io/system/machine.hpp"
#include "os/observer.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

// Far shorter than the spells of a shared machine's speed, and than a scheduler's turn.
constexpr double slice_seconds = 0.0005;

/// The first repeat brings the data back into the cache, which the other programs have used. The
/// fastest is the one that was disturbed least.
double time_slice(const Workload& workload) {
  double best = workload.repeat();
  for (double spent = 0; spent < slice_seconds;) {
    const ScopedTimer timer(spent);
    best = std::min(best, workload.repeat());
  }
  return best;
}

/// For the observer to count. The first repeat makes what is made on first use.
void mark_one_repeat(const Workload& workload) {
  const auto mark = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, observer::mark_function));
  if (mark == nullptr) throw InputError("no observer is loaded to count instructions");
  workload.repeat();
  workload.reset();
  mark(1);
  workload.work();
  mark(0);
}

class Worker {
 public:
  Worker(const SuiteRequest& request, std::filesystem::path states)
      : entries_(suite_entries(request)),
        states_(std::move(states)),
        workloads_(request.threads, false) {}

  json answer(const std::string& line) {
    const std::string verb = line.substr(0, line.find(' '));
    const std::string name = line.substr(std::min(line.size(), verb.size() + 1));
    if (verb == "list") {
      json names = json::array();
      for (const SuiteEntry& entry : entries_) names.push_back(entry.name());
      return {{"names", names}};
    }
    if (verb == "time") return {{"seconds", time_slice(workload(name, false))}};
    if (verb == "mark") {
      mark_one_repeat(workload(name, false));
      return json::object();
    }
    if (verb != "count") throw InputError("unknown request '" + verb + "'");
    const Workload& counted = workload(name, true);
    return {{"counters", counted.figures(counted.repeat())},
            {"arithmetic", arithmetic_of(describe_machine())}};
  }

 private:
  const Workload& workload(const std::string& name, bool recount) {
    if (name == current_) return workload_;
    const auto entry = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const SuiteEntry& e) { return e.name() == name; });
    if (entry == entries_.end()) throw InputError("no benchmark is called '" + name + "'");
    workload_ = {};
    workloads_.share_states(states_, recount);
    workload_ = entry->make(workloads_);
    current_ = name;
    return workload_;
  }

  std::vector<SuiteEntry> entries_;
  std::filesystem::path states_;
  Workloads workloads_;
  std::optional<std::string> current_;
  Workload workload_;
};

}  // namespace

void serve_timings(const SuiteRequest& request, const std::filesystem::path& states) {
  Worker worker(request, states);
  for (std::string line; std::getline(std::cin, line);) {
    json answer = worker.answer(line);
    answer["protocol"] = timing_protocol;
    std::cout << answer << std::endl;
  }
}

}  // namespace sphbench
