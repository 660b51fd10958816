#include "os/cgroup.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <random>

#include "os/allowance.hpp"

namespace sphbench::test {
namespace {

class MockGroups : public testing::Test {
 protected:
  ~MockGroups() override { std::filesystem::remove_all(root_); }

  void put(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text << '\n';
  }
  void join_unified(const std::string& group, const std::string& top = "/") const {
    put("proc/self/cgroup", "0::" + group);
    put("proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 " + top +
                                   " /cg rw,nosuid shared:4 master:1 - cgroup2 cgroup2 rw");
  }
  os::GroupLimits limits() const { return os::read_group_limits(root_); }
  bool unlimited() const {
    return !limits().memory_bytes && !limits().cpu_quota && !limits().cpuset_cores;
  }

 private:
  std::filesystem::path root_ = testing::TempDir() + "sphbench-groups-" + std::to_string(getpid());
};

TEST_F(MockGroups, AContainerSeesItsOwnGroupAsTheRoot) {
  join_unified("/");
  put("cg/memory.max", "2147483648");
  put("cg/cpu.max", "250000 100000");
  put("cg/cpuset.cpus.effective", "0-3,8,10-11");
  EXPECT_EQ(limits().memory_bytes, 2147483648.0);
  EXPECT_EQ(limits().cpu_quota, 2.5);
  EXPECT_EQ(limits().cpuset_cores, 7);
}

TEST_F(MockGroups, AServiceIsBoundByItsSliceAndNotByItsNeighbours) {
  join_unified("/ci.slice/job:1.scope");
  put("cg/ci.slice/memory.max", "4000");
  put("cg/ci.slice/cpu.max", "50000 100000");
  put("cg/ci.slice/job:1.scope/memory.max", "max");
  put("cg/ci.slice/job:1.scope/memory.high", "3000");
  put("cg/ci.slice/job:1.scope/cpu.max", "max 100000");
  put("cg/ci.slice/job:1.scope/cpuset.cpus", "");
  put("cg/ci.slice/other.scope/memory.max", "10");
  EXPECT_EQ(limits().memory_bytes, 3000);
  EXPECT_EQ(limits().cpu_quota, 0.5);
  EXPECT_FALSE(limits().cpuset_cores);
}

TEST_F(MockGroups, ASlurmJobUnderVersion1HasAGroupForEachController) {
  put("proc/self/cgroup", "5:memory:/slurm/job_7/step_0\n4:cpu,cpuacct:/users\n3:cpuset:/j\n0::/");
  put("proc/self/mountinfo",
      "31 30 0:27 / /cg/my\\040memory rw - cgroup cgroup rw,memory\n"
      "32 30 0:28 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
      "33 30 0:29 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
      "34 30 0:30 / /cg/unified rw - cgroup2 cgroup2 rw");
  put("cg/my memory/memory.limit_in_bytes", "9223372036854771712");
  put("cg/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  put("cg/cpu,cpuacct/cpu.cfs_period_us", "100000");
  put("cg/my memory/users/memory.limit_in_bytes", "10");
  EXPECT_TRUE(unlimited());
  put("cg/my memory/slurm/job_7/memory.limit_in_bytes", "8000");
  put("cg/cpu,cpuacct/users/cpu.cfs_quota_us", "150000");
  put("cg/cpu,cpuacct/users/cpu.cfs_period_us", "50000");
  put("cg/cpuset/cpuset.cpus", "0-127");
  put("cg/cpuset/j/cpuset.cpus", "4-7");
  EXPECT_EQ(limits().memory_bytes, 8000);
  EXPECT_EQ(limits().cpu_quota, 3);
  EXPECT_EQ(limits().cpuset_cores, 4);
}

TEST_F(MockGroups, DockerUnderVersion1MountsOnlyItsPartOfTheTree) {
  put("proc/self/cgroup", "5:memory:/docker/abc");
  put("proc/self/mountinfo", "31 30 0:27 /docker/abc /cg/memory ro - cgroup cgroup rw,memory");
  put("cg/memory/memory.limit_in_bytes", "8000");
  EXPECT_EQ(limits().memory_bytes, 8000);
  put("cg/memory/memory.stat", "cache 1\nhierarchical_memory_limit 6000\nrss 2");
  EXPECT_EQ(limits().memory_bytes, 6000);
}

TEST_F(MockGroups, WhatIsMissingDamagedOrAnothersSetsNoLimit) {
  EXPECT_TRUE(unlimited());
  put("cg/memory.max", "1000");
  join_unified("/jobs/ab", "/jobs/a");
  EXPECT_TRUE(unlimited());
  join_unified("/../outside");
  EXPECT_TRUE(unlimited());
  join_unified("/");
  for (const char* text : {"", "max", "-5", "0", "x 0", "99999999999999999999999", "a-b,"}) {
    for (const char* name : {"cg/memory.max", "cg/cpu.max"}) put(name, text);
    EXPECT_TRUE(unlimited()) << text;
  }
  put("cg/cpu.max", "100 0");
  put("cg/cpuset.cpus", "a-b");
  EXPECT_TRUE(unlimited());
  put("proc/self/cgroup", "no colons\n:\n::");
  put("proc/self/mountinfo",
      "-\n- cgroup2 a b\n1 2 3 \\ /\\9 6 - cgroup2 a b\n1 2 3 4 5 6 - cgroup");
  EXPECT_TRUE(unlimited());
}

TEST_F(MockGroups, TheTightestOfAnyChainCounts) {
  std::mt19937 random(1);
  std::string group;
  double least = 1e9;
  for (int depth = 0; depth < 12; ++depth) {
    const auto bytes = 1 + random() % 100'000;
    join_unified(group += "/g");
    put("cg" + group + "/memory.max", std::to_string(bytes));
    least = std::min(least, static_cast<double>(bytes));
    ASSERT_EQ(limits().memory_bytes, least);
  }
}

TEST(CoresWithinLimits, AreWholeAndAtLeastOne) {
  EXPECT_EQ(os::cores_within({}, 64), 64);
  EXPECT_EQ(os::cores_within({{}, 2.5, {}}, 64), 2);
  EXPECT_EQ(os::cores_within({{}, 0.1, {}}, 64), 1);
  EXPECT_EQ(os::cores_within({{}, 16, 6}, 64), 6);
  EXPECT_EQ(os::cores_within({{}, 16, 6}, 3), 3);
}

}  // namespace
}  // namespace sphbench::test
