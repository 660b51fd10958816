#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "bench/sweep/claims.hpp"
#include "bench/sweep/ranks.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

struct SweepItem {
  /// Names its stored run. It covers whatever decides the result.
  std::string key;
  /// For the user's eyes.
  std::string description;
  /// Called when its turn comes, so that a long plan holds no scenes.
  std::function<RunRequest()> make;
  /// Else a rank takes its share of the cores.
  bool sets_threads = false;
  /// As in SweepEntry.
  std::string family{}, error{};
  /// The check that the user chose as its error against theory. Empty for the scene's own.
  std::string chosen_error{};
};

struct SweepRequest {
  std::vector<SweepItem> items;
  SweepGoal goal = SweepGoal::compression;
  std::optional<double> least_order;
  std::filesystem::path out;
  /// This process runs the items whose index leaves `shard` when divided by `shards`.
  std::size_t shard = 0, shards = 1;
  /// Runs again what is already stored.
  bool fresh = false;
  /// Told of each stored or finished run, on the leading rank.
  std::function<void(const std::string&)> on_news;
};

/// Runs what is not yet stored in the output folder, storing each run as it ends. `claims` is that
/// folder's on the leading rank, and null on others. Returns true in the one process that is to
/// write the reports: `results` then holds every stored run of the plan.
bool run_sweep(const SweepRequest& request, Ranks& ranks, const RunClaims* claims,
               Results& results);

/// The same for requests that run the same items.
int plan_number(const SweepRequest& request);

/// A hash of `text` and of the scene's solids and particle files, as 16 hexadecimal digits.
std::string sweep_key(const std::string& text, const Scene& scene);

}  // namespace sphbench
