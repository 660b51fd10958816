#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace sphbench {

/// Writes to a temporary name and renames on commit(), so a failure leaves any earlier file whole.
/// Throws std::runtime_error naming the path and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_, temporary_;
  std::FILE* file_ = nullptr;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws InputError if both name one file or folder.
void refuse_to_replace(const std::filesystem::path& input, const std::filesystem::path& output);

/// Creates the folder and proves that it can be written to, before any long work starts.
void prepare_folder(const std::filesystem::path& folder);

}  // namespace sphbench
