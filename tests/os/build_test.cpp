#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

class Building : public Program {
 protected:
  void put(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    write(name, text);
  }

  /// What the scripts' `cores` says after `preamble`, with the test's folder as the root.
  std::string jobs_after(const std::string& preamble) {
    const std::string script = "set -euo pipefail; source \"$0\"; " + preamble + "; cores \"$1\"";
    run_child({"bash", "-c", script, source_ / "scripts/common.sh", path("")}, {}, path("stdout"),
              path("stderr"));
    return read("stdout") + read("stderr");
  }

  int configure_with_xsimd(int major, int minor) {
    put("xsimd/config/xsimd_config.hpp",
        fmt::format("#define XSIMD_VERSION_MAJOR {}\n#define XSIMD_VERSION_MINOR {}\n", major,
                    minor));
    return run_child(
        {SPHBENCH_CMAKE, "-DXSIMD_INCLUDE_DIR=" + path(""), "-P", source_ / "cmake/xsimd.cmake"},
        {}, path("stdout"), path("stderr"));
  }

 private:
  std::filesystem::path source_ = SPHBENCH_SOURCE;
};

TEST_F(Building, CMakeNamesTheXsimdThatItNeeds) {
  EXPECT_EQ(configure_with_xsimd(7, 6), 1);
  EXPECT_THAT(read("stderr"), testing::HasSubstr("needs xsimd 8.1 or later"));
  EXPECT_THAT(read("stderr"), testing::HasSubstr("7.6"));
  EXPECT_EQ(configure_with_xsimd(8, 1), 0);
  EXPECT_EQ(configure_with_xsimd(14, 0), 0);
}

TEST_F(Building, ScriptsCountCoresWithoutNprocAndWithinAQuota) {
  const std::string host = "nproc() { return 127; }; getconf() { echo 64; }";
  EXPECT_EQ(jobs_after(host), "64\n");
  put("proc/self/cgroup", "0::/ci.slice/job.scope\n");
  put("sys/fs/cgroup/ci.slice/job.scope/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/ci.slice/cpu.max", "450000 100000\n");
  EXPECT_EQ(jobs_after(host), "4\n");
  put("proc/self/cgroup", "4:cpu,cpuacct:/docker/abc\n");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(jobs_after(host), "1\n");
}

/// The first line of `text` that is no comment and holds one of `words`, or nothing.
std::string line_with_any(const std::string& text, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos; ++at) {
      const std::size_t start = text.rfind('\n', at) + 1;
      std::string line = text.substr(start, at + word.size() - start);
      if (line.find("//") == std::string::npos) return line;
    }
  }
  return {};
}

// On Linux the POSIX form would still compile these, so no build notices them.
TEST(Portability, CallsThatMacOsLacksStayInTheirFolder) {
  const std::vector<std::string> words{"/proc/self/exe",
                                       "/proc/thread-self",
                                       "/proc/cpuinfo",
                                       "\"/sys/",
                                       "<sched.h>",
                                       "<omp.h>",
                                       "<linux/",
                                       "<sys/syscall.h>",
                                       "<elf.h>",
                                       "<malloc.h>",
                                       "MADV_HUGE",
                                       "SOCK_CLOEXEC",
                                       "MSG_NOSIGNAL",
                                       "O_TMPFILE",
                                       "strverscmp",
                                       "omp parallel",
                                       "pipe2(",
                                       "<sys/prctl.h>",
                                       "<sys/personality.h>"};
  for (const char* folder :
       {"api", "bench", "cli", "io", "kernels", "reports", "solvers", "surface", "verification"}) {
    for (const auto& file : std::filesystem::recursive_directory_iterator(
             std::filesystem::path(SPHBENCH_SOURCE) / folder)) {
      if (!file.path().string().ends_with("pp")) continue;
      EXPECT_EQ(line_with_any(read_bytes(file.path(), 1 << 20), words), "") << file.path();
    }
  }
}

}  // namespace
}  // namespace sphbench::test
