#include "io/outputs/destination.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <string>

namespace sphbench {
namespace {

namespace fs = std::filesystem;

// Where Linux gives up, too.
constexpr int max_link_hops = 40;

/// Where the standard output that we were started with is now.
int first_standard_output = STDOUT_FILENO;

/// Devices are left out: that messages also go to /dev/null or the terminal harms nothing.
bool is_open_on(int descriptor, const struct stat& file) {
  struct stat opened {};
  return !S_ISCHR(file.st_mode) && fstat(descriptor, &opened) == 0 &&
         (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && opened.st_dev == file.st_dev &&
         opened.st_ino == file.st_ino;
}

/// The folder's true name if it lists a process's descriptors; else empty.
std::string as_descriptor_folder(const fs::path& folder) {
  std::error_code unknown;
  const fs::path real = fs::canonical(folder.empty() ? "." : folder, unknown);
  const bool lists_them =
      real == "/dev/fd" || (real.filename() == "fd" && real.string().starts_with("/proc/"));
  return lists_them ? real.string() : "";
}

/// -1 for another process's.
int own_descriptor(const std::string& folder, const std::string& name) {
  std::error_code unknown;
  const std::string self = fs::canonical("/dev/fd", unknown).parent_path().string() + '/';
  int number = -1;
  const char* const end = name.data() + name.size();
  if (unknown || !folder.starts_with(self) || std::from_chars(name.data(), end, number).ptr != end)
    return -1;
  return number == STDOUT_FILENO ? first_standard_output : number;
}

}  // namespace

Destination destination_of(const fs::path& name) {
  using Kind = Destination::Kind;
  if (name == "-" || name == "/dev/stdout") return {Kind::stream, name, first_standard_output};
  fs::path path = name;
  std::error_code unknown;
  if (fs::is_directory(path, unknown)) return {Kind::folder, path};
  for (int hop = 0; hop < max_link_hops; ++hop) {
    // Such a link leads to the file behind the descriptor, without its place or its `>>`.
    if (const std::string folder = as_descriptor_folder(path.parent_path()); !folder.empty()) {
      return {Kind::stream, path, own_descriptor(folder, path.filename().string())};
    }
    const fs::path target = fs::read_symlink(path, unknown);
    if (unknown) break;
    path = path.parent_path() / target;
  }
  struct stat file {};
  if (lstat(path.c_str(), &file) != 0) return {Kind::absent, path};
  for (const int descriptor : {first_standard_output, STDERR_FILENO}) {
    if (is_open_on(descriptor, file)) return {Kind::stream, path, descriptor};
  }
  // A loop of links also ends here, and then fails to open.
  if (!S_ISREG(file.st_mode)) return {Kind::stream, path};
  const bool is_own = file.st_nlink == 1 && file.st_uid == geteuid();
  return {is_own ? Kind::own_file : Kind::shared_file, path};
}

void keep_messages_out_of(const Destination& destination) {
  if (first_standard_output != STDOUT_FILENO) return;
  struct stat file {};
  if (destination.descriptor != STDOUT_FILENO &&
      (stat(destination.path.c_str(), &file) != 0 || !is_open_on(STDOUT_FILENO, file))) {
    return;
  }
  // Above the numbers that a shell's redirections use, so that /dev/fd/3 never names this copy.
  const int copy = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 10);
  if (copy < 0) return;
  first_standard_output = copy;
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

int open_stream(const Destination& destination) {
  keep_messages_out_of(destination);
  const int given = destination.descriptor;
  if (given < 0) return open(destination.path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
  return fcntl(given == STDOUT_FILENO ? first_standard_output : given, F_DUPFD_CLOEXEC, 0);
}

void occupy_closed_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // It gets the lowest free number, which is this one.
    if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

}  // namespace sphbench
