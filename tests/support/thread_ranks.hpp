#pragma once

// Ranks as threads of one process, so that tests need no MPI and the sanitisers see every message.

#include <gtest/gtest.h>

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "solvers/ranks/communicator.hpp"

namespace sphbench::test {

class Mailboxes {
 public:
  /// From, to, and whether it belongs to a collective call.
  using Route = std::tuple<int, int, bool>;

  void put(const Route& route, const void* data, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    letters_[route].emplace_back(static_cast<const char*>(data),
                                 static_cast<const char*>(data) + bytes);
    arrived_[std::get<1>(route)].notify_one();
  }

  void take(const Route& route, void* data, std::size_t bytes) {
    std::unique_lock lock(mutex_);
    std::deque<std::string>& box = letters_[route];
    arrived_[std::get<1>(route)].wait(lock, [&] { return !box.empty() || is_closed_; });
    if (box.empty()) throw std::logic_error("another rank has failed");
    if (box.front().size() != bytes) throw std::logic_error("the ranks are out of step");
    std::copy(box.front().begin(), box.front().end(), static_cast<char*>(data));
    box.pop_front();
  }

  void close() {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    for (auto& [rank, arrived] : arrived_) arrived.notify_one();
  }

 private:
  std::mutex mutex_;
  std::map<int, std::condition_variable> arrived_;
  std::map<Route, std::deque<std::string>> letters_;
  bool is_closed_ = false;
};

class ThreadRank final : public Communicator {
 public:
  ThreadRank(Mailboxes& mail, int own, std::size_t count)
      : Communicator(own, count, count), mail_(mail) {}

 private:
  int count() const { return static_cast<int>(size()); }

  // From the highest rank down, and so in another order than a plain loop's.
  void reduce_bytes(void* value, std::size_t bytes, Merge merge) override {
    if (rank() + 1 < count()) {
      mail_.put({rank(), count() - 1, true}, value, bytes);
      return mail_.take({count() - 1, rank(), true}, value, bytes);
    }
    std::vector<char> other(bytes);
    for (int r = rank(); r-- > 0;) {
      mail_.take({r, rank(), true}, other.data(), bytes);
      merge(value, other.data());
    }
    for (int r = 0; r < rank(); ++r) mail_.put({rank(), r, true}, value, bytes);
  }
  void gather_bytes(const void* own, std::span<const std::size_t> bytes, void* all) override {
    for (int r = 0; r < count(); ++r)
      mail_.put({rank(), r, true}, own, bytes[static_cast<std::size_t>(rank())]);
    char* to = static_cast<char*>(all);
    for (std::size_t r = 0; r < size(); to += bytes[r++])
      mail_.take({static_cast<int>(r), rank(), true}, to, bytes[r]);
  }
  void swap_counts(const std::size_t* to_each, std::size_t* from_each) override {
    for (int r = 0; r < count(); ++r) mail_.put({rank(), r, true}, to_each + r, sizeof(*to_each));
    for (int r = 0; r < count(); ++r)
      mail_.take({r, rank(), true}, from_each + r, sizeof(*to_each));
  }
  void post(std::span<const Message> sends, std::span<const Message> receives) override {
    for (const Message& sent : sends) mail_.put({rank(), sent.rank, false}, sent.data, sent.bytes);
    awaited_.assign(receives.begin(), receives.end());
  }
  void wait() override {
    for (const Message& one : awaited_) mail_.take({one.rank, rank(), false}, one.data, one.bytes);
  }

  Mailboxes& mail_;
  std::vector<Message> awaited_;
};

/// Returns what work(communicator) gives on each rank.
template <class Work>
auto on_ranks(std::size_t count, const Work& work) {
  std::deque<decltype(work(Communicator::alone()))> results(count);
  Mailboxes mail;
  std::vector<std::thread> threads;
  for (std::size_t r = 0; r < count; ++r) {
    threads.emplace_back([&, r] {
      try {
        ThreadRank rank(mail, static_cast<int>(r), count);
        results[r] = work(rank);
      } catch (const std::exception& error) {
        ADD_FAILURE() << "rank " << r << " of " << count << ": " << error.what();
        mail.close();
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  return results;
}

}  // namespace sphbench::test
