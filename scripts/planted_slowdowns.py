"""The programs and the history with known slowdowns that scripts/measure-regress judges."""

import random
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLANTED = "pass/advected-density/"

# The planted build does a share of one pass's pair sums twice: real work, with the same result.
PLANTED_FILE = "kernels/simd/compile.hpp"
PATCH = {
    "template <class Isa, class Pass>\n[[gnu::flatten]]": """
template <class Isa>
[[gnu::noinline, gnu::flatten]] void sum_again(const TileJob& job) {
  static const float share = std::strtof(std::getenv("PLANTED_SHARE"), nullptr);
  static float debt = 0;
  const std::size_t slices = job.particles.size() / Isa::width;
  debt += share * static_cast<float>(slices);
  for (std::size_t k = 0; k < slices && debt >= 1; ++k, --debt) {
    auto sums = Slice<Isa>(job, k).weighted_sum(job.gradients.weights, Staged{job.workspace.floats});
    asm volatile("" : : "m"(sums));
  }
}
template <class Isa, class Pass>
[[gnu::flatten]]""",
    "  return tile.tally();": """
  if constexpr (std::is_same_v<Pass, AdvectedDensity<float>>) sum_again<Isa>(job);
  return tile.tally();""",
}


# A small project for the bisection. Each commit adds code, which moves the rest.
COMMITS = 32
SOURCE = """
#include <benchmark/benchmark.h>
#include <algorithm>
#include <cmath>
#include <random>
#include <vector>
{added}
std::vector<float> values() {{
  std::minstd_rand random;
  std::vector<float> drawn(20000);
  for (float& value : drawn) value = float(random() % 1000) / 1000;
  return drawn;
}}
void kernel_sum(benchmark::State& state) {{
  const std::vector<float> q = values();
  for (auto _ : state) {{
    float sum = 0;
    for (int k = 0; k < {pairs}; ++k) sum = 0.5F * sum + std::sqrt(q[k]) * (1 - q[k]);
    benchmark::DoNotOptimize(sum);
  }}
}}
void sort(benchmark::State& state) {{
  const std::vector<float> unsorted = values();
  for (auto _ : state) {{
    std::vector<float> copy(unsorted.begin(), unsorted.begin() + 5000);
    std::sort(copy.begin(), copy.end());
    benchmark::DoNotOptimize(copy.data());
  }}
}}
BENCHMARK(kernel_sum);
BENCHMARK(sort);
BENCHMARK_MAIN();
"""
BUILD = "c++ -O2 bench.cpp -o bench -lbenchmark"


def build(tree: Path) -> Path:
    configure = ["cmake", "-S", ".", "-B", "build", "-G", "Ninja", "-DSPHBENCH_TESTS=OFF"]
    for command in (configure, ["cmake", "--build", "build"]):
        subprocess.run(command, cwd=tree, check=True, stdout=subprocess.DEVNULL)
    return tree / "build/bin/sphbench"


def build_programs(work: Path) -> None:
    tree = work / "tree"
    shutil.rmtree(tree, ignore_errors=True)
    subprocess.run(["git", "clone", "--quiet", str(ROOT), str(tree)], check=True)
    for name in ("baseline", "identical"):
        shutil.copy(build(tree), work / name)
    text = (tree / PLANTED_FILE).read_text()
    for old, new in PATCH.items():
        if text.count(old) != 1:
            raise SystemExit(f"the planted fault no longer fits {PLANTED_FILE}")
        text = text.replace(old, new)
    (tree / PLANTED_FILE).write_text(text)
    shutil.copy(build(tree), work / "planted")


def make_history(folder: Path, seed: int) -> int:
    """Returns the number of the commit that adds 6% to a loop. Two others do not compile."""
    chance = random.Random(seed)
    slow = chance.randint(1, COMMITS)
    broken = chance.sample([k for k in range(1, COMMITS) if k not in (slow - 1, slow)], 2)
    shutil.rmtree(folder, ignore_errors=True)
    subprocess.run(["git", "init", "--quiet", str(folder)], check=True)
    identity = ["-c", "user.name=sphbench", "-c", "user.email=sphbench@example.invalid"]
    added = ""
    for commit in range(COMMITS + 1):
        added += f"int added_{commit}(int x) {{ return x / {chance.randint(3, 999)} + {commit}; }}\n"
        source = SOURCE.format(added=added, pairs=10600 if commit >= slow else 10000)
        (folder / "bench.cpp").write_text(source + "#error" * (commit in broken))
        subprocess.run(["git", "add", "--all"], cwd=folder, check=True)
        subprocess.run(["git", *identity, "commit", "-qm", str(commit)], cwd=folder, check=True)
    return slow
