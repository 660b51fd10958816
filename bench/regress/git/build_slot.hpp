#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace sphbench {

/// One folder of the cache of builds, locked until the end of its scope. A build stays where it
/// was made, since its program may find libraries and data by that path. `key` stands for all but
/// the commit that decides what a build makes.
class BuildSlot {
 public:
  /// Null if no idle slot has that build.
  static std::unique_ptr<BuildSlot> holding(const std::filesystem::path& cache,
                                            const std::string& key, const std::string& commit);
  /// An idle slot of this key, or else a new one. One whose record starts with the commit comes
  /// first, and then that which was used longest ago.
  static std::unique_ptr<BuildSlot> spare(const std::filesystem::path& cache,
                                          const std::string& key, const std::string& commit);
  /// Deletes the builds that nobody has used for a month.
  static void remove_stale(const std::filesystem::path& cache);

  BuildSlot(std::filesystem::path folder, std::string key);
  BuildSlot(const BuildSlot&) = delete;
  BuildSlot& operator=(const BuildSlot&) = delete;
  ~BuildSlot();

  const std::filesystem::path& folder() const { return folder_; }
  /// Says which commit it has built; empty while it has none.
  void record(const std::string& commit) const;

 private:
  std::filesystem::path folder_;
  std::string key_;
  int lock_ = -1;
  bool is_locked_ = false;
};

}  // namespace sphbench
