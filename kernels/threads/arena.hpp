#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>

namespace sphbench {

/// Hands out ranges of a shared array to threads that cannot know in advance how much they need.
/// Where a range lands depends on timing; what is stored in it does not.
class Arena {
 public:
  /// The unused part of the chunk that one worker holds.
  struct alignas(64) Cursor {
    std::size_t next = 0, end = 0;
  };

  void reset(std::size_t capacity, std::size_t chunk) {
    capacity_ = capacity;
    chunk_ = chunk;
    taken_ = 0;
  }

  /// Makes room for `count` entries at cursor.next. False when the array is full: the owner must
  /// then grow it and start again.
  bool make_room(Cursor& cursor, std::size_t count) {
    if (cursor.next + count <= cursor.end) return true;
    const std::size_t size = std::max(count, chunk_);
    const std::size_t begin = taken_.fetch_add(size, std::memory_order_relaxed);
    if (begin + size > capacity_) return false;
    cursor = {begin, begin + size};
    return true;
  }

  bool overflowed() const { return taken_ > capacity_; }

 private:
  std::size_t capacity_ = 0, chunk_ = 0;
  std::atomic<std::size_t> taken_ = 0;
};

}  // namespace sphbench
