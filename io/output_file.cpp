#include "io/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "kernels/errors.hpp"

namespace sphbench {

namespace fs = std::filesystem;

OutputFile::OutputFile(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (fs::is_directory(status)) {
    throw InputError(fmt::format("cannot write {}: it is a folder", path_.string()));
  }
  // A pipe or a device such as /dev/stdout is written in place: a rename would replace it.
  if (!fs::exists(status) || fs::is_regular_file(status)) {
    if (fs::exists(status)) path_ = fs::canonical(path_);  // Keeps a symbolic link as a link.
    temporary_ =
        path_.parent_path() / fmt::format(".{}.{}.tmp", path_.filename().string(), getpid());
  }
  file_ = std::fopen((temporary_.empty() ? path_ : temporary_).c_str(), "wb");
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), "cannot write " + path_.string());
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void refuse_to_replace(const fs::path& input, const fs::path& output) {
  if (std::error_code unknown; fs::equivalent(input, output, unknown)) {
    throw InputError(
        fmt::format("the output would replace the input {}; choose another --out", input.string()));
  }
}

void prepare_folder(const fs::path& folder) {
  if (folder.empty()) throw InputError("the output folder's name is empty");
  std::error_code error;
  fs::create_directories(folder, error);
  if (error == std::errc::not_a_directory || error == std::errc::file_exists) {
    throw InputError(
        fmt::format("cannot use {} as a folder: a file is in the way", folder.string()));
  }
  if (!error && access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) throw std::system_error(error, "cannot write to the folder " + folder.string());
}

}  // namespace sphbench
