#include "kernels/threads/crew.hpp"

#include <algorithm>
#include <system_error>

#include "os/openmp.hpp"
#include "os/os.hpp"

namespace sphbench {
namespace {

// Ten times what waking a thread takes, so that sleeping adds at most a tenth to any wait.
constexpr std::chrono::microseconds spin_before_sleep{500};
// Longer than most gaps between two loops. After it a helper offers its core at each turn.
constexpr std::chrono::microseconds spin_before_yield{20};

constexpr std::uint64_t count_bits = 0xFFFFFFFF;

thread_local bool in_loop = false;

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("isb");
#endif
}

}  // namespace

Crew::Crew(std::size_t threads)
    : shares_(threads),
      helpers_(threads),
      places_(os::places_for_team(threads)),
      spin_(os::idle_threads_may_spin() ? spin_before_sleep : Clock::duration::zero()),
      leader_core_(os::present_core()),
      leader_watch_(threads) {
  try {
    for (std::size_t worker = 1; worker < threads; ++worker) {
      helpers_[worker].thread = std::thread([this, worker] { help(worker); });
    }
  } catch (const std::exception&) {
    // A container may limit threads. The others then take the shares of those that are missing.
  }
}

Crew::~Crew() {
  stopping_ = true;
  for (Helper& helper : helpers_) wake(helper);
  for (Helper& helper : helpers_) {
    if (helper.thread.joinable()) helper.thread.join();
  }
}

bool Crew::inside_loop() {
  return in_loop;
}

void Crew::run(const Team::Loop& loop, std::size_t workers, bool may_rest) {
  const Clock::time_point now = Clock::now();
  leader_watch_.glance(now);
  if (Crowding& crowding = leader_watch_.crowding; crowding.crowded()) {
    crowding.take_rest();
    leader_crowded_ = true;
  } else if (crowding.calm() && leader_crowded_) {
    leader_crowded_ = false;
  }
  if (may_rest_ != may_rest) may_rest_ = may_rest;

  const std::size_t resting = may_rest ? count_resting(workers, now) : 0;
  if (resting > 0 && was_short_handed_) short_handed_ += now - last_start_;
  was_short_handed_ = resting > 0;
  last_start_ = now;

  in_loop = true;
  if (resting + 1 == workers) {
    for (std::size_t item = 0; item < loop.items; ++item) loop.call(loop.body, item, 0);
  } else {
    announce(loop, workers, may_rest ? now : Clock::time_point::max());
    work(announced_.load(std::memory_order_relaxed), 0);
    await_helpers();
  }
  in_loop = false;
}

std::size_t Crew::count_resting(std::size_t workers, Clock::time_point now) const {
  std::size_t resting = 0;
  for (std::size_t worker = 1; worker < workers; ++worker) {
    resting += helpers_[worker].rests_until.load() > now ? 1 : 0;
  }
  return resting;
}

void Crew::announce(const Team::Loop& loop, std::size_t workers, Clock::time_point now) {
  const Tagged serial = (announced_.load(std::memory_order_relaxed) | count_bits) + 1;
  unfinished_.store(static_cast<std::uint32_t>(loop.items), std::memory_order_relaxed);
  for (std::size_t worker = 0; worker < workers; ++worker) {
    Share& share = shares_[worker];
    share.end = loop.items * (worker + 1) / workers;
    share.left.store(serial | (share.end - loop.items * worker / workers),
                     std::memory_order_relaxed);
  }
  loop_ = loop;
  announced_ = serial | workers;
  for (std::size_t worker = 1; worker < workers; ++worker) {
    Helper& helper = helpers_[worker];
    if (helper.asleep == 0 || helper.rests_until.load() > now) continue;
    leader_core_ = os::present_core();
    wake(helper);
  }
}

void Crew::wake(Helper& helper) {
  helper.asleep = 0;
  helper.asleep.notify_one();
}

void Crew::work(Tagged announced, std::size_t worker) {
  const Tagged serial = announced & ~count_bits;
  const std::size_t workers = announced & count_bits;
  for (std::size_t turn = 0; turn < workers; ++turn) {
    Share& share = shares_[(worker + turn) % workers];
    std::uint32_t finished = 0;
    Tagged left = share.left.load(std::memory_order_relaxed);
    while ((left & ~count_bits) == serial && left != serial) {
      if (!share.left.compare_exchange_weak(left, left - 1, std::memory_order_relaxed)) continue;
      loop_.call(loop_.body, share.end - (left & count_bits), worker);
      ++finished;
      left = share.left.load(std::memory_order_relaxed);
    }
    if (finished > 0 && unfinished_.fetch_sub(finished) == finished && leader_asleep_) {
      unfinished_.notify_one();
    }
  }
}

void Crew::await_helpers() {
  if (unfinished_ == 0) return;
  for (const Clock::time_point start = Clock::now(); Clock::now() - start < spin_; relax()) {
    if (unfinished_ == 0) return;
  }
  // Sleeping offers this core to a helper that has lost its own.
  leader_watch_.look();
  leader_asleep_ = true;
  for (std::uint32_t left = unfinished_; left != 0; left = unfinished_) unfinished_.wait(left);
  leader_asleep_ = false;
  leader_watch_.restart();
}

bool Crew::has_news(Tagged seen, std::size_t worker) const {
  const Tagged announced = announced_;
  return (announced != seen && worker < (announced & count_bits)) || stopping_;
}

bool Crew::spin_for_news(Tagged seen, std::size_t worker) const {
  const Clock::time_point start = Clock::now();
  while (!has_news(seen, worker)) {
    const Clock::duration waited = Clock::now() - start;
    if (waited >= spin_) return false;
    if (waited < spin_before_yield) {
      relax();
    } else {
      std::this_thread::yield();
    }
  }
  return true;
}

/// The leader cannot rest, so one helper makes way for it.
bool Crew::must_rest(const CoreWatch& watch) {
  return may_rest_ &&
         (watch.crowding.crowded() || (leader_crowded_ && leader_crowded_.exchange(false)));
}

void Crew::help(std::size_t worker) {
  in_loop = true;
  if (bound()) os::move_thread_to(places_[worker]);
  os::leave_core(leader_core_);
  Helper& self = helpers_[worker];
  CoreWatch watch(size());
  for (Tagged seen = 0; !stopping_;) {
    watch.glance(Clock::now());
    const bool rests = must_rest(watch);
    if (rests) {
      const std::chrono::duration<double> rest(watch.crowding.take_rest());
      self.rests_until = Clock::now() + std::chrono::duration_cast<Clock::duration>(rest);
    } else if (spin_for_news(seen, worker)) {
      seen = announced_;
      if (worker < (seen & count_bits)) work(seen, worker);
      continue;
    } else {
      watch.look();
    }
    // Announced first and checked after, so that the leader's call cannot fall in between.
    self.asleep = 1;
    if (!(rests ? stopping_.load() : has_news(seen, worker))) self.asleep.wait(1);
    self.asleep = 0;
    os::leave_core(leader_core_);
    watch.restart();
  }
}

}  // namespace sphbench
