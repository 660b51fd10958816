#pragma once

#include <filesystem>
#include <optional>

namespace sphbench::os {

/// What a container, Slurm or systemd allows. Each is empty where nothing sets a limit.
struct GroupLimits {
  std::optional<double> memory_bytes;
  /// Seconds of processor time a second.
  std::optional<double> cpu_quota;
  std::optional<double> cpuset_cores;
};

/// The tightest limits of this process's control groups and their ancestors, of version 1 or 2.
/// `root` holds proc/ and the mounts. What cannot be read sets no limit.
GroupLimits read_group_limits(const std::filesystem::path& root);

}  // namespace sphbench::os
