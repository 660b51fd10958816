#pragma once

// What a comparison with any other program shares.

#include <filesystem>

#include "verification/runs/run.hpp"

namespace sphbench {

/// About how many of a run's states its compression is measured on.
inline constexpr double peer_frames = 80;

/// What a peer has printed.
class PeerLog {
 public:
  /// Runs it on that many threads. Throws std::runtime_error if it fails.
  PeerLog(const std::vector<std::string>& command, int threads,
          const std::filesystem::path& folder);

  /// The rest of the line after the first `label`.
  std::optional<std::string> text(const std::string& label) const;
  /// The number there. It may have commas between its thousands.
  std::optional<double> number(const std::string& label) const;
  /// Throws std::runtime_error without it.
  double required(const std::string& label) const;

 private:
  [[noreturn]] void fail(const std::string& cause) const;

  std::string executable_, log_;
};

/// Mean and highest compression over the frames of a run.
class FrameCompression {
 public:
  void add(double mean, double highest);
  /// Throws std::runtime_error if there was no frame.
  DensityError total() const;

 private:
  DensityError total_;
  double frames_ = 0;
};

/// The peer's record of the run that `ours` asks for, as yet without any results.
RunRecord peer_record(const RunRequest& ours, const std::string& program);

/// Adds the checks that make the two times comparable.
void judge_against_peer(RunRecord& ours, const RunRecord& theirs);

}  // namespace sphbench
