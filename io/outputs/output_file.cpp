#include "io/outputs/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "io/outputs/earlier_results.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t output_chunk_bytes = std::size_t{64} << 10;

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {  // The program that made the pipe set it not to block.
      pollfd watched{descriptor, POLLOUT, 0};
      poll(&watched, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool copy_range(int from, int to, off_t start, off_t end) {
  std::string chunk(output_chunk_bytes, '\0');
  if (lseek(to, start, SEEK_SET) < 0) return false;
  while (start < end) {
    const std::size_t wanted = std::min(chunk.size(), static_cast<std::size_t>(end - start));
    const ssize_t count = pread(from, chunk.data(), wanted, start);
    if (count <= 0 || !write_all(to, {chunk.data(), static_cast<std::size_t>(count)})) return false;
    start += count;
  }
  return true;
}

/// The end goes first, so that a full disk shows while the earlier content can still be kept.
bool overwrite(int from, int to) {
  const off_t size = lseek(from, 0, SEEK_END);
  const off_t earlier = lseek(to, 0, SEEK_END);
  if (copy_range(from, to, earlier, size)) {
    return copy_range(from, to, 0, std::min(earlier, size)) && ftruncate(to, size) == 0;
  }
  const int cause = errno;
  if (ftruncate(to, earlier) == 0) errno = cause;
  return false;
}

/// Unlike create_directories, this makes the folder that a dangling link names.
void create_folder(const fs::path& folder, std::error_code& error) {
  // A loop of links would have no end.
  if (fs::status(folder, error).type() == fs::file_type::none) return;
  error.clear();
  const Destination end = destination_of(folder.has_filename() ? folder : folder.parent_path());
  if (end.kind == Destination::Kind::absent && end.path.has_parent_path()) {
    create_folder(end.path.parent_path(), error);
  }
  if (!error) fs::create_directory(end.path, error);
}

}  // namespace

OutputFile::OutputFile(fs::path path)
    : path_(std::move(path)), destination_(destination_of(path_)) {
  using Kind = Destination::Kind;
  require_writable(path_);
  if (destination_.kind == Kind::stream) {
    descriptor_ = open_stream(destination_);
    require(descriptor_ >= 0);
  } else if (create_temporary_in(destination_.path.parent_path())) {
    may_rename_ = inherit_permissions() && destination_.kind != Kind::shared_file;
  } else {
    // A file may be open to us in a folder that is not.
    require(destination_.kind != Kind::absent && create_temporary_in(fs::temp_directory_path()));
    inherit_permissions();
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

bool OutputFile::create_temporary_in(const fs::path& folder) {
  const HeldSignals held;
  // Containers that share a folder may share a process number too.
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = folder / fmt::format(".sphbench-{}-{}.tmp", getpid(), attempt);
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) {
      temporary_.clear();
      return false;
    }
  }
  leftover_.emplace(temporary_);
  return true;
}

/// False if the earlier file has what a new one cannot be given.
bool OutputFile::inherit_permissions() const {
  struct stat earlier {};
  const bool is_new = destination_.kind == Destination::Kind::absent;
  if (stat((is_new ? set_aside_name(path_) : path_).c_str(), &earlier) != 0) return true;
  const bool has_group = fchown(descriptor_, static_cast<uid_t>(-1), earlier.st_gid) == 0;
  return (fchmod(descriptor_, earlier.st_mode & 0777) == 0 && has_group) || is_new;
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() < output_chunk_bytes) {
    buffer_ += bytes;
    return;
  }
  flush();
  require(write_all(descriptor_, bytes));
}

void OutputFile::flush() {
  require(write_all(descriptor_, buffer_));
  buffer_.clear();
}

void OutputFile::sync() {
  flush();
  // Pipes and some file systems have nothing to wait for.
  require(fsync(descriptor_) == 0 || errno == EINVAL || errno == ENOTSUP);
}

void OutputFile::commit() {
  flush();
  // A network file system reports a full disk when a descriptor is closed.
  require(close(dup(descriptor_)) == 0);
  if (!temporary_.empty()) {
    const HeldSignals held;
    if (!may_rename_ || std::rename(temporary_.c_str(), destination_.path.c_str()) != 0) {
      // A file that is mounted into a container refuses the rename.
      require(destination_.kind != Destination::Kind::absent);
      copy_into_place();
      std::remove(temporary_.c_str());
    }
    temporary_.clear();
    leftover_.reset();
    unlink(set_aside_name(path_).c_str());
  }
  close(std::exchange(descriptor_, -1));
}

void OutputFile::copy_into_place() const {
  const int target = open(destination_.path.c_str(), O_WRONLY | O_CLOEXEC);
  require(target >= 0);
  const bool copied = overwrite(descriptor_, target);
  const int cause = errno;
  require(close(target) == 0);
  errno = cause;
  require(copied);
}

void OutputFile::require(bool worked) const {
  const int cause = errno;
  if (worked) return;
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
  if (folder == "-") {
    throw InputError("this command writes a folder, which standard output (-) cannot hold");
  }
  std::error_code error;
  create_folder(folder, error);
  if (error == std::errc::not_a_directory || error == std::errc::file_exists) {
    throw InputError(
        fmt::format("cannot use {} as a folder: a file is in the way", folder.string()));
  }
  if (!error && access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) throw std::system_error(error, "cannot write to the folder " + folder.string());
}

void require_shared_folder(const fs::path& folder, int rank) {
  if (std::error_code unknown; fs::is_directory(folder, unknown)) return;
  throw std::runtime_error(fmt::format(
      "rank {} cannot see the folder {}; frames and checkpoints need an --out that all ranks share",
      rank, folder.string()));
}

void remove_folder_of(const fs::path& folder, std::string_view prefix, std::string_view extension) {
  std::error_code ignored;
  if (!fs::is_directory(fs::symlink_status(folder, ignored))) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    // A killed rank leaves its temporary file.
    if ((name.starts_with(prefix) && name.ends_with(extension)) ||
        (name.starts_with(".sphbench-") && name.ends_with(".tmp")))
      fs::remove(entry.path(), ignored);
  }
  fs::remove(folder, ignored);
}

void require_writable(const fs::path& path) {
  const Destination destination = destination_of(path);
  if (destination.kind == Destination::Kind::folder) {
    throw InputError(fmt::format("cannot write {}: it is a folder", path.string()));
  }
  if (destination.descriptor >= 0) return;
  const bool is_new = destination.kind == Destination::Kind::absent;
  // A rename would get past a file's write protection.
  if (access((is_new ? destination.path.parent_path() / "." : path).c_str(), W_OK) == 0) return;
  const int cause = errno;
  // Another shard of a sweep may just have set it aside.
  if (cause == ENOENT && destination.kind == Destination::Kind::own_file) return;
  throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

}  // namespace sphbench
