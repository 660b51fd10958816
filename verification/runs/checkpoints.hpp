#pragma once

#include <filesystem>
#include <optional>

#include "io/checkpoints/run_identity.hpp"
#include "io/frames/frames.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

/// Throws InputError, naming what differs, unless all ranks have read the same scene and settings.
void require_one_run_on(Communicator& ranks, const RunRequest& request);

/// Writes a run's checkpoint, at intervals and when SIGTERM comes, and reads it back.
class Checkpoints final : public RunKeeper {
 public:
  /// `interval` is in simulated seconds. `frames` is null for a run that writes none.
  Checkpoints(const std::filesystem::path& out, std::optional<double> interval,
              const RunRequest& request, FrameWriter* frames, Communicator& ranks);

  const std::filesystem::path& path() const { return path_; }
  /// Throws InputError if there is none, or it is damaged or of another run.
  void load();

  std::optional<Snapshot> take_saved() override;
  bool is_due(double time, double dt) override;
  /// Throws Terminated after a SIGTERM.
  void write(Snapshot& snapshot) override;

 private:
  std::filesystem::path path_;
  std::optional<double> interval_;
  RunIdentity identity_;
  FrameWriter* frames_;
  Communicator& ranks_;
  std::optional<Snapshot> saved_;
};

/// The run has stopped at a checkpoint, as SIGTERM asked.
class Terminated : public std::exception {};

}  // namespace sphbench
