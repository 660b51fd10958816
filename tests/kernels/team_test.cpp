#include "kernels/threads/team.hpp"

#include <gtest/gtest.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <thread>

#include "kernels/threads/crew.hpp"

namespace sphbench::test {
namespace {

using namespace std::chrono_literals;

/// The limit only keeps a failure from hanging.
template <class Attempt>
bool eventually(const Attempt& attempt) {
  const auto limit = std::chrono::steady_clock::now() + 30s;
  while (std::chrono::steady_clock::now() < limit) {
    if (attempt()) return true;
  }
  return false;
}

/// Each item once, and each worker's number in range and in use by one thread at a time.
bool runs_soundly(Team& team, std::size_t items) {
  std::vector<int> visits(items);
  std::vector<std::atomic<bool>> in_use(std::min(team.size(), items));
  team.for_each(items, [&](std::size_t item, std::size_t worker) {
    if (worker >= in_use.size() || in_use[worker].exchange(true)) return;
    ++visits[item];
    if (item % 7 == 0) std::this_thread::yield();
    in_use[worker] = false;
  });
  return visits == std::vector<int>(items, 1);
}

bool finds_a_helper(Team& team, pthread_t& helper) {
  Team::keep_all_threads();  // The tests' machine may be crowded.
  return eventually([&] {
    bool found = false;
    team.for_each(8, [&](std::size_t /*item*/, std::size_t worker) {
      std::this_thread::sleep_for(200us);
      if (worker != 1) return;
      helper = pthread_self();
      found = true;
    });
    return found;
  });
}

TEST(Teams, OfAnySizesTakeTurnsOnOneThread) {
  std::mt19937 random(1);
  std::vector<Team> teams{Team(2), Team(7), Team(1), Team(3)};
  for (int loop = 0; loop < 300; ++loop) {
    ASSERT_TRUE(runs_soundly(teams[random() % teams.size()], random() % 20)) << loop;
  }
}

TEST(Teams, WorkOnSeveralThreadsAtOnceAndInsideEachOther) {
  std::atomic<int> sound = 0;
  const auto lead = [&] {
    Team outer(3);
    outer.for_each(20, [&](std::size_t /*item*/, std::size_t /*worker*/) {
      Team inner(4);
      sound += runs_soundly(inner, 9) ? 1 : 0;
    });
  };
  std::thread first(lead);
  std::thread second(lead);
  lead();
  first.join();
  second.join();
  EXPECT_EQ(sound, 60);
}

TEST(Teams, AForkedChildGetsHelpersOfItsOwn) {
#ifdef SPHBENCH_EMULATED
  GTEST_SKIP() << "qemu 7 aborts when a forked child starts a thread";
#endif
  Team team(2);
  pthread_t helper{};
  ASSERT_TRUE(finds_a_helper(team, helper));
  std::this_thread::sleep_for(20ms);  // A sanitiser's locks do not survive a fork.
  const pid_t child = fork();
  if (child == 0) _exit(runs_soundly(team, 50) && finds_a_helper(team, helper) ? 0 : 1);
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
  EXPECT_TRUE(runs_soundly(team, 50));
}

std::atomic<bool> helper_is_held = false, helper_may_go = false;

void hold_helper(int /*signal*/) {
  helper_is_held = true;
  for (int turn = 0; turn < 30'000 && !helper_may_go; ++turn) usleep(1000);
  helper_is_held = false;
}

TEST(Teams, DoNotWaitForAStoppedHelperThatHoldsNoItem) {
  Team team(2);
  pthread_t helper{};
  ASSERT_TRUE(finds_a_helper(team, helper));
  helper_may_go = false;
  const auto before = std::signal(SIGUSR1, hold_helper);
  pthread_kill(helper, SIGUSR1);
  ASSERT_TRUE(eventually([] { return helper_is_held.load(); }));
  for (int loop = 0; loop < 10; ++loop) EXPECT_TRUE(runs_soundly(team, 6));
  EXPECT_TRUE(helper_is_held);
  helper_may_go = true;
  EXPECT_TRUE(finds_a_helper(team, helper));
  std::signal(SIGUSR1, before);
}

/// Returns whether a helper took part.
bool run_arithmetic(Crew& crew, bool may_rest) {
  static std::atomic<bool> helped;
  helped = false;
  const auto call = [](const void* /*body*/, std::size_t /*item*/, std::size_t worker) noexcept {
    for (volatile int turn = 0; turn < 20'000;) turn = turn + 1;
    if (worker > 0) helped = true;
  };
  crew.run({16, nullptr, call}, 2, may_rest);
  return helped;
}

TEST(Crews, DropAHelperInACrowdUnlessToldToKeepItAndTakeItBack) {
  std::atomic<bool> busy = true;
  std::vector<std::thread> crowd(2 * std::thread::hardware_concurrency());
  for (std::thread& thread : crowd) {
    thread = std::thread([&] {
      while (busy) continue;
    });
  }
  Crew crew(2);
  for (int loop = 0; loop < 50; ++loop) run_arithmetic(crew, false);
  EXPECT_EQ(crew.seconds_short_handed(), 0);
  EXPECT_TRUE(eventually([&] {
    run_arithmetic(crew, true);
    return crew.seconds_short_handed() > 0;
  }));
  busy = false;
  for (std::thread& thread : crowd) thread.join();
  EXPECT_TRUE(eventually([&] {
    const double before = crew.seconds_short_handed();
    for (int loop = 0; loop < 2; ++loop) run_arithmetic(crew, true);
    return crew.seconds_short_handed() == before;
  }));
  EXPECT_TRUE(eventually([&] { return run_arithmetic(crew, false); }));
}

TEST(CrowdedCore, IsOneWithARivalAndNotOneWithAPauseOrChores) {
  Crowding crowding(2);
  crowding.record(0.001, 5);
  EXPECT_FALSE(crowding.crowded());
  crowding.record(0.1, 0);
  for (int chore = 0; chore < 1000; ++chore) {
    crowding.record(0.01, 0.001);
    ASSERT_FALSE(crowding.crowded());
  }
  for (int slice = 0; slice < 3; ++slice) crowding.record(0.003, 0.003);
  EXPECT_TRUE(crowding.crowded());
}

TEST(CrowdedCore, IsLeftForEverLongerUpToALimitUntilItIsCalm) {
  Crowding crowding(2);
  const double first = crowding.take_rest();
  EXPECT_GT(crowding.take_rest(), first);
  for (int rest = 0; rest < 50; ++rest) EXPECT_LT(crowding.take_rest(), 2);
  crowding.record(1, 0);
  EXPECT_EQ(crowding.take_rest(), first);
}

}  // namespace
}  // namespace sphbench::test
