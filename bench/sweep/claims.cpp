#include "bench/sweep/claims.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

namespace sphbench {
namespace {

constexpr off_t reports_byte = 0, first_run_byte = 1;

/// A key is a hash in hexadecimal. A lock may lie far beyond the end of its file.
off_t byte_of_run(const std::string& key) {
  return first_run_byte + static_cast<off_t>(std::stoull(key.substr(0, 15), nullptr, 16));
}

/// A length of 0 reaches to the end.
struct flock lock_on(off_t start, short type = F_WRLCK, off_t length = 1) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = start;
  lock.l_len = length;
  return lock;
}

}  // namespace

RunClaims::RunClaims(const std::filesystem::path& out)
    : descriptor_(open((out / ".sweep-lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {}

RunClaims::~RunClaims() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool RunClaims::are_kept() const {
  struct flock lock = lock_on(reports_byte);
  return fcntl(descriptor_, F_GETLK, &lock) == 0;
}

bool RunClaims::claim(const std::string& key) const {
  struct flock lock = lock_on(byte_of_run(key));
  return fcntl(descriptor_, F_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

bool RunClaims::is_anothers(const std::string& key) const {
  struct flock lock = lock_on(byte_of_run(key));
  return fcntl(descriptor_, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

void RunClaims::enter_reports() const {
  struct flock reports = lock_on(reports_byte);
  while (fcntl(descriptor_, F_SETLKW, &reports) != 0 && errno == EINTR) {
  }
  struct flock runs = lock_on(first_run_byte, F_UNLCK, 0);
  fcntl(descriptor_, F_SETLK, &runs);
}

}  // namespace sphbench
