#include "cli/verify_scenes.hpp"

#include <fmt/format.h>

#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>

#include "cli/options/common.hpp"
#include "cli/progress.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/runs/scene_checks.hpp"

namespace sphbench {
namespace {

// Above this, a second thread about halves a run's time.
constexpr double small_run_particles = 25'000;

/// A case's particles, which its first run makes for all its solvers.
class Layout {
 public:
  const InitialState& of(const Scene& scene) {
    const std::lock_guard lock(mutex_);
    if (!initial_) initial_ = make_initial_state(scene);
    return *initial_;
  }

 private:
  std::mutex mutex_;
  std::optional<InitialState> initial_;
};

struct Job {
  RunRequest request;
  /// Null once the job has run, so that the last of a case frees it.
  std::shared_ptr<Layout> layout;
  bool is_first_of_case;
  std::vector<std::string> warnings{};
  RunRecord run{};
  std::exception_ptr error{};
};

class Jobs {
 public:
  Jobs(const std::vector<std::vector<RunRequest>>& scenes, bool quiet) : quiet_(quiet) {
    for (const std::vector<RunRequest>& requests : scenes) {
      for (std::size_t k = 0; k < requests.size(); ++k) {
        const bool is_first = k == 0 || requests[k].builtin != requests[k - 1].builtin;
        jobs_.push_back(
            {requests[k], is_first ? std::make_shared<Layout>() : jobs_.back().layout, is_first});
      }
    }
  }

  void run_small_ones(int side_by_side) {
    std::vector<Job*> small;
    for (Job& job : jobs_) {
      if (fluid_particle_estimate(job.request.scene) <= small_run_particles) small.push_back(&job);
    }
    if (side_by_side < 2 || small.size() < 2) return;
    std::atomic<std::size_t> next = 0;
    Team team(side_by_side);
    team.for_each(team.size(), [&](std::size_t /*item*/, std::size_t worker) {
      for (std::size_t k = next++; k < small.size(); k = next++) {
        try {
          small[k]->request.threads = 1;
          run(*small[k], worker > 0 && Progress::shares_one_line());
        } catch (...) {
          small[k]->error = std::current_exception();
          next = small.size();
        }
      }
    });
    for (const Job* job : small) {
      if (job->error) std::rethrow_exception(job->error);
    }
  }

  /// The next in order, which is run now unless it has been.
  Job& take() {
    Job& job = jobs_[taken_++];
    if (job.layout) run(job, false);
    return job;
  }

 private:
  void run(Job& job, bool is_hidden) {
    RunRequest& request = job.request;
    const InitialState& initial = job.layout->of(request.scene);
    if (job.is_first_of_case) job.warnings = initial.warnings;
    Progress progress(
        fmt::format("[{}/{}] {} / {} {}", ++started_, jobs_.size(), request.scene.name,
                    label_of(request.settings), request.builtin->case_name()),
        quiet_ || is_hidden);
    request.on_progress = progress.callback();
    job.run = check_scene(request, initial);
    job.layout = nullptr;
  }

  std::vector<Job> jobs_;
  std::atomic<std::size_t> started_ = 0;
  std::size_t taken_ = 0;
  bool quiet_;
};

}  // namespace

void verify_scenes(const std::vector<std::vector<RunRequest>>& scenes, int side_by_side, bool quiet,
                   Results& results) {
  Jobs jobs(scenes, quiet);
  jobs.run_small_ones(side_by_side);
  for (const std::vector<RunRequest>& requests : scenes) {
    for (const RunRequest& request : requests) {
      Job& job = jobs.take();
      for (const std::string& warning : job.warnings)
        warn(results, request.scene.name + ": " + warning);
      results.runs.push_back(std::move(job.run));
    }
    if (!judge_together(requests, std::span(results.runs).last(requests.size()))) {
      warn(results,
           requests[0].scene.name + ": agreement between solvers is not checked with only one");
    }
  }
}

}  // namespace sphbench
