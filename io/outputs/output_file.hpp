#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "io/outputs/destination.hpp"
#include "io/outputs/interrupts.hpp"

namespace sphbench {

/// Writes to a temporary name until commit(), so a failure leaves any earlier file whole. That file
/// keeps its links, owner and permissions. "-", descriptors, pipes and devices are written to
/// directly. Throws std::runtime_error naming the path and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  /// Hands over what is buffered, so that a full disk shows before commit().
  void flush();
  /// Waits until it is on the disk, so that a crash of the machine leaves one whole file.
  void sync();
  void commit();

 private:
  bool create_temporary_in(const std::filesystem::path& folder);
  bool inherit_permissions() const;
  void copy_into_place() const;
  void require(bool worked) const;

  std::filesystem::path path_, temporary_;
  Destination destination_;
  std::optional<Leftover> leftover_;
  int descriptor_ = -1;
  bool may_rename_ = false;
  std::string buffer_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws InputError if both name one file or folder.
void refuse_to_replace(const std::filesystem::path& input, const std::filesystem::path& output);

/// Creates the folder and proves that it can be written to, before any long work starts.
void prepare_folder(const std::filesystem::path& folder);

/// For a folder that the first rank has made. Throws std::runtime_error if this one cannot see it.
void require_shared_folder(const std::filesystem::path& folder, int rank);

/// Removes a folder's files that are named so, and then the folder unless it holds something else.
void remove_folder_of(const std::filesystem::path& folder, std::string_view prefix,
                      std::string_view extension);

/// Throws now what writing this file later would, as far as that can be known.
void require_writable(const std::filesystem::path& path);

}  // namespace sphbench
