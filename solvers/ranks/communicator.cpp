#include "solvers/ranks/communicator.hpp"

#include <new>
#include <string>

#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

/// An exception in a form that can travel. The callers' handlers tell these kinds apart.
struct RankError {
  enum class Kind { particle, input, memory, other };
  Kind kind = Kind::other;
  std::size_t particle = 0;
  int rank = 0;
};

RankError rank_error_of(const std::exception_ptr& error, int rank, std::string& message) {
  try {
    std::rethrow_exception(error);
  } catch (const std::exception& caught) {
    message = caught.what();
    if (const auto* stray = dynamic_cast<const ParticleError*>(&caught))
      return {RankError::Kind::particle, stray->index(), rank};
    if (dynamic_cast<const InputError*>(&caught) != nullptr)
      return {RankError::Kind::input, 0, rank};
    const bool lacks_memory = dynamic_cast<const std::bad_alloc*>(&caught) != nullptr;
    return {lacks_memory ? RankError::Kind::memory : RankError::Kind::other, 0, rank};
  }
}

}  // namespace

Communicator& Communicator::alone() {
  // Nothing changes it, so threads may share it.
  static Communicator only;
  return only;
}

std::size_t Communicator::sum_before(std::size_t own) {
  if (is_alone()) return 0;
  const std::vector<std::size_t> all = gather_sizes(own);
  return std::accumulate(all.begin(), all.begin() + rank_, std::size_t{0});
}

void Communicator::start(std::span<const Message> sends, std::span<const Message> receives) {
  if (is_alone()) return;
  const ScopedTimer timer(traffic_.waiting_seconds);
  for (const Message& message : sends) {
    ++traffic_.messages;
    traffic_.bytes += static_cast<double>(message.bytes);
  }
  post(sends, receives);
}

void Communicator::finish() {
  if (is_alone()) return;
  const ScopedTimer timer(traffic_.waiting_seconds);
  wait();
}

std::vector<std::size_t> Communicator::gather_sizes(std::size_t own) {
  const ScopedTimer timer(traffic_.waiting_seconds);
  ++traffic_.collectives;
  std::vector<std::size_t> all(size_);
  gather_bytes(&own, std::vector<std::size_t>(size_, sizeof(own)), all.data());
  return all;
}

void Communicator::gather_counted(const void* own, std::span<const std::size_t> bytes, void* all) {
  const ScopedTimer timer(traffic_.waiting_seconds);
  ++traffic_.collectives;
  traffic_.bytes += static_cast<double>(bytes[static_cast<std::size_t>(rank_)] * (size_ - 1));
  gather_bytes(own, bytes, all);
}

std::vector<std::size_t> Communicator::swap_sizes(const std::vector<std::size_t>& to_each) {
  const ScopedTimer timer(traffic_.waiting_seconds);
  ++traffic_.collectives;
  std::vector<std::size_t> from_each(size_);
  swap_counts(to_each.data(), from_each.data());
  return from_each;
}

void Communicator::throw_first(const std::exception_ptr& own) {
  std::string message;
  std::vector<RankError> failures;
  if (own) failures.push_back(rank_error_of(own, rank_, message));
  const RankError first = gather(failures).front();
  if (first.rank != rank_) message.clear();
  const std::vector<char> text = gather(std::vector<char>(message.begin(), message.end()));
  message.assign(text.begin(), text.end());
  if (first.kind == RankError::Kind::particle) throw ParticleError(first.particle, message);
  if (first.kind == RankError::Kind::input) throw InputError(message);
  if (first.kind == RankError::Kind::memory) throw std::bad_alloc();
  throw std::runtime_error(message);
}

}  // namespace sphbench
