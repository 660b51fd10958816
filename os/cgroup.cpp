#include "os/cgroup.hpp"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace sphbench::os {
namespace {

namespace fs = std::filesystem;

// Version 1 writes "no limit" as the largest multiple of a page below 2^63.
constexpr double unlimited_from = 0x1p62;

std::vector<std::string> split_at(char separator, const std::string& text) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

std::vector<std::string> lines_in(const fs::path& file) {
  std::vector<std::string> lines;
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::string first_line_in(const fs::path& file) {
  std::string line;
  std::getline(std::ifstream(file), line);
  return line;
}

/// 0 for "max", and for anything else that is no number.
double leading_count(const std::string& text) {
  std::int64_t count = 0;
  std::istringstream(text) >> count;
  return static_cast<double>(count);
}

/// Of a list such as "0-3,8".
double cores_listed(const std::string& list) {
  double count = 0;
  for (const std::string& range : split_at(',', list)) {
    if (range.empty() || range.find_first_not_of("0123456789-") != std::string::npos) return 0;
    count += leading_count(range.substr(range.find('-') + 1)) - leading_count(range) + 1;
  }
  return count;
}

void tighten(std::optional<double>& limit, double value) {
  if (value > 0 && value < limit.value_or(unlimited_from)) limit = value;
}

void tighten_quota(GroupLimits& limits, const std::string& quota, const std::string& period) {
  if (leading_count(period) <= 0) return;
  tighten(limits.cpu_quota, leading_count(quota) / leading_count(period));
}

/// The two versions name their files differently, so either's can be tried in any group.
void apply_group(const fs::path& group, GroupLimits& limits) {
  const auto text = [&](const char* name) { return first_line_in(group / name); };
  // Above memory.high a process lives on, but is all but stopped.
  for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    tighten(limits.memory_bytes, leading_count(text(name)));
  }
  // This one covers the ancestors that a container cannot see.
  for (const std::string& line : lines_in(group / "memory.stat")) {
    if (line.starts_with("hierarchical_memory_limit ")) {
      tighten(limits.memory_bytes, leading_count(line.substr(line.find(' '))));
    }
  }
  if (const std::vector<std::string> both = split_at(' ', text("cpu.max")); both.size() == 2) {
    tighten_quota(limits, both[0], both[1]);
  }
  tighten_quota(limits, text("cpu.cfs_quota_us"), text("cpu.cfs_period_us"));
  for (const char* name : {"cpuset.cpus.effective", "cpuset.effective_cpus", "cpuset.cpus"}) {
    tighten(limits.cpuset_cores, cores_listed(text(name)));
  }
}

/// mountinfo writes a space as \040, and a backslash as \134.
std::string without_octal_escapes(std::string text) {
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const std::string digits = text.substr(at + 1, 3);
    if (digits.size() == 3 && digits.find_first_not_of("01234567") == std::string::npos) {
      text.replace(at, 4, 1, static_cast<char>(std::stoi(digits, nullptr, 8)));
    }
  }
  return text;
}

struct GroupMount {
  /// The group that appears at `folder`.
  fs::path top;
  fs::path folder;
  bool unified;
  std::vector<std::string> options;

  /// Version 2 lists no controllers.
  bool holds(const std::vector<std::string>& controllers) const {
    if (controllers.empty()) return unified;
    return !unified && std::count(options.begin(), options.end(), controllers[0]) > 0;
  }
};

/// From lines "ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE OPTIONS".
std::vector<GroupMount> group_mounts(const fs::path& root) {
  std::vector<GroupMount> mounts;
  for (const std::string& line : lines_in(root / "proc/self/mountinfo")) {
    const std::vector<std::string> words = split_at(' ', line);
    const auto dash = std::find(words.begin(), words.end(), "-");
    if (dash - words.begin() < 6 || words.end() - dash < 4) continue;
    if (dash[1] != "cgroup" && dash[1] != "cgroup2") continue;
    mounts.push_back({without_octal_escapes(words[3]),
                      root / fs::path(without_octal_escapes(words[4])).relative_path(),
                      dash[1] == "cgroup2", split_at(',', dash[3])});
  }
  return mounts;
}

void apply_with_ancestors(const GroupMount& mount, const fs::path& group, GroupLimits& limits) {
  const auto [unmatched, below] =
      std::mismatch(mount.top.begin(), mount.top.end(), group.begin(), group.end());
  // Such a mount shows only other processes' groups.
  if (unmatched != mount.top.end() || std::find(below, group.end(), "..") != group.end()) return;
  fs::path folder = mount.folder;
  apply_group(folder, limits);
  for (auto name = below; name != group.end(); ++name) apply_group(folder /= *name, limits);
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  const std::vector<GroupMount> mounts = group_mounts(root);
  // Each line is "ID:CONTROLLERS:GROUP", and a group's name may hold colons.
  for (const std::string& line : lines_in(root / "proc/self/cgroup")) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const auto controllers = split_at(',', line.substr(first + 1, second - first - 1));
    for (const GroupMount& mount : mounts) {
      if (mount.holds(controllers)) apply_with_ancestors(mount, line.substr(second + 1), limits);
    }
  }
  return limits;
}

}  // namespace sphbench::os
