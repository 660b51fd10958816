#include "kernels/base/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>

#include "os/os.hpp"

namespace sphbench {
namespace {

constexpr std::size_t line_bytes = 64;
constexpr std::size_t page_bytes = 4096;
constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;
constexpr std::size_t staggered_from_bytes = 16 * page_bytes;

std::size_t distance_to_multiple(const char* address, std::size_t alignment) {
  return (alignment - reinterpret_cast<std::uintptr_t>(address) % alignment) % alignment;
}

// Large blocks all start at the same offset in a page. A pass that streams a dozen of them would
// then fight over one cache set, so each gets an offset hashed from its address.
std::size_t stagger(const char* address) {
  const std::uint64_t hash = reinterpret_cast<std::uintptr_t>(address) * 0x9E3779B97F4A7C15ULL;
  return (hash >> 58) * line_bytes;
}

}  // namespace

void* allocate_padded(std::size_t bytes) {
  const bool staggered = bytes >= staggered_from_bytes;
  const std::size_t slack = 3 * line_bytes + (staggered ? page_bytes : 0);
  if (bytes > PTRDIFF_MAX - slack) throw std::bad_alloc();
  char* const block = static_cast<char*>(::operator new(bytes + slack));
  char* data = block + sizeof(block) + (staggered ? stagger(block) : 0);
  data += distance_to_multiple(data, line_bytes);
  std::memcpy(data - sizeof(block), &block, sizeof(block));
  std::memset(data + bytes, 0, line_bytes);
  if (bytes >= 2 * huge_page_bytes) {
    const std::size_t skip = distance_to_multiple(data, page_bytes);
    os::prefer_huge_pages(data + skip, bytes - skip);
  }
  return data;
}

void free_padded(void* memory) noexcept {
  if (memory == nullptr) return;
  char* block = nullptr;
  std::memcpy(&block, static_cast<char*>(memory) - sizeof(block), sizeof(block));
  ::operator delete(block);
}

std::size_t usable_memory_bytes() {
  auto bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  }
  if (const std::optional<double> limit = os::group_limits().memory_bytes) {
    bytes = std::min(bytes, static_cast<std::size_t>(*limit));
  }
  return bytes;
}

}  // namespace sphbench
