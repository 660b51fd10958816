#include <fcntl.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <bit>
#include <cmath>
#include <cstdio>
#include <random>

#include "os/allowance.hpp"
#include "os/openmp.hpp"
#include "os/os.hpp"

// Both forms must pass these.
namespace sphbench::test {
namespace {

TEST(SystemCalls, ReadOnlyPlainWholeNumbers) {
  EXPECT_EQ(os::read_double("-.5e1"), -5);
  EXPECT_EQ(os::read_double(std::string_view("12345", 2)), 12);
  EXPECT_EQ(os::read_double("-1e999"), -INFINITY);
  EXPECT_EQ(os::read_double("Infinity"), INFINITY);
  EXPECT_EQ(os::read_double("1e-999"), 0);
  EXPECT_TRUE(std::isnan(os::read_double("-nan(0x1)").value_or(0)));
  for (const char* text : {"", " 1", "\n1", "1 ", "+1", "0x10", "-0X1p3", "1,5", "1e", "-", "."}) {
    EXPECT_FALSE(os::read_double(text)) << text;
  }
  EXPECT_FALSE(os::read_double(std::string_view("1\0", 2)));
}

TEST(SystemCalls, ReadBackAnyDouble) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), "%.17g", value);
    if (!std::isnormal(value)) continue;
    ASSERT_EQ(os::read_double(text.data()), value);
  }
}

TEST(SystemCalls, SocketsAreNotInheritedAndOutliveTheOtherEnd) {
  std::array<int, 2> ends{};
  ASSERT_TRUE(os::open_socket_pair(ends));
  for (const int end : ends) EXPECT_EQ(fcntl(end, F_GETFD), FD_CLOEXEC);
  os::send_quietly(ends[0], "x");
  char received = 0;
  EXPECT_EQ(read(ends[1], &received, 1), 1);
  EXPECT_EQ(received, 'x');
  close(ends[1]);
  os::send_quietly(ends[0], "y");
  close(ends[0]);
}

TEST(SystemCalls, ListTheEnvironment) {
  setenv("SPHBENCH_TEST_ENTRY", "a=b", 1);
  EXPECT_THAT(os::environment(), testing::Contains("SPHBENCH_TEST_ENTRY=a=b"));
}

TEST(SystemCalls, APinLastsForItsScope) {
  const std::vector<int> before = os::thread_cores();
  const std::vector<int> last{os::allowed_cores().back()};
  {
    const os::ScopedPin pin(last);
    EXPECT_EQ(os::allowed_cores(), os::controls_cores() ? last : before);
  }
  EXPECT_EQ(os::thread_cores(), before);
}

TEST(SystemCalls, AThreadThatLeavesItsCoreKeepsItsChoice) {
  const std::vector<int> before = os::thread_cores();
  if (!os::controls_cores() || before.size() < 2) GTEST_SKIP() << "it needs to choose of two cores";
  int moves = 0;
  for (int trial = 0; trial < 10; ++trial) {
    const int core = os::present_core();
    os::leave_core(core);
    moves += os::present_core() != core ? 1 : 0;
  }
  EXPECT_GT(moves, 5);  // The scheduler may move it back at any time.
  EXPECT_EQ(os::thread_cores(), before);
}

TEST(Places, AreHandedOutAsOpenMpSpecifies) {
  const auto offsets = [](os::Binding binding, std::size_t threads, std::size_t places) {
    std::string digits;
    for (std::size_t thread = 0; thread < threads; ++thread) {
      digits += std::to_string(os::place_offset(binding, thread, threads, places));
    }
    return digits;
  };
  EXPECT_EQ(offsets(os::Binding::close, 4, 8), "0123");
  EXPECT_EQ(offsets(os::Binding::spread, 4, 8), "0246");
  EXPECT_EQ(offsets(os::Binding::primary, 4, 8), "0000");
  EXPECT_EQ(offsets(os::Binding::close, 6, 3), "001122");
}

}  // namespace
}  // namespace sphbench::test
