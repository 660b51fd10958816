#pragma once

#include <filesystem>
#include <string>

namespace sphbench {

/// Lets processes that sweep into one folder share its runs without a leader, through locks on a
/// hidden file. The system drops the locks of a process that is killed.
class RunClaims {
 public:
  explicit RunClaims(const std::filesystem::path& out);
  RunClaims(const RunClaims&) = delete;
  RunClaims& operator=(const RunClaims&) = delete;
  ~RunClaims();

  /// False on a file system without locks, where every claim succeeds.
  bool are_kept() const;
  /// False if another process has this run. The claim lasts until enter_reports().
  bool claim(const std::string& key) const;
  bool is_anothers(const std::string& key) const;

  /// Waits until no other process writes the folder's reports, and keeps them out from then on.
  /// Gives up this one's runs, so that the last to come here finds none claimed.
  void enter_reports() const;

 private:
  int descriptor_;
};

}  // namespace sphbench
