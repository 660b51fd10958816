#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/outputs/scratch_folder.hpp"

namespace sphbench {

/// Runs git without the user's hooks, which are for the user's own checkouts.
class Git {
 public:
  /// In the repository around the working directory.
  Git() = default;
  /// In the repository whose top is this folder, and never in one around it.
  explicit Git(std::filesystem::path top) : top_(std::move(top)) {}

  bool run(std::vector<std::string> words) const;
  /// Its output without the last line end, or nothing if it fails.
  std::optional<std::string> ask(std::vector<std::string> words) const;
  /// How the last command ended.
  std::string failure() const;

 private:
  std::filesystem::path top_;
  ScratchFolder scratch_;
  mutable int code_ = 0;
};

/// The command, without the variables by which a git hook would point it at the user's checkout.
std::vector<std::string> apart_from_users_checkout(std::vector<std::string> command);

}  // namespace sphbench
