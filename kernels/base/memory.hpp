#pragma once

#include <cstddef>

namespace sphbench {

/// Uninitialised memory for particle arrays: cache-line aligned, and readable for one full vector
/// past its end, so that SIMD loops need no scalar tail.
void* allocate_padded(std::size_t bytes);
void free_padded(void* memory) noexcept;

/// The memory that this process may use: the smallest of physical memory, the control group's
/// limit and the address-space limit.
std::size_t usable_memory_bytes();

template <class T>
struct PaddedAllocator {
  using value_type = T;

  PaddedAllocator() = default;
  template <class Other>
  explicit PaddedAllocator(const PaddedAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_padded(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) noexcept { free_padded(memory); }
  bool operator==(const PaddedAllocator&) const = default;
};

/// Space that is never initialised, so that pages which stay unused cost no physical memory.
template <class T>
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { free_padded(data_); }

  /// Growing discards the contents.
  void reserve(std::size_t count) {
    if (count <= capacity_) return;
    // Inflow asks for a little more again and again.
    if (count < capacity_ + capacity_ / 4) count = capacity_ + capacity_ / 4;
    free_padded(data_);
    data_ = nullptr;
    capacity_ = 0;
    data_ = static_cast<T*>(allocate_padded(count * sizeof(T)));
    capacity_ = count;
  }

  T* data() const { return data_; }
  T& operator[](std::size_t index) const { return data_[index]; }
  std::size_t capacity() const { return capacity_; }

 private:
  T* data_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace sphbench
