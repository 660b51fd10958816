#!/usr/bin/python3
"""Models the innermost pair loops with llvm-mca, for NEON and AVX2. It times nothing.

Needs the `emulate` and `measure` packages of packages.txt.
"""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ITERATIONS = 100


@dataclass
class Target:
    source: str
    compiler: list[str]
    triple: str
    cores: list[str]
    # A loop takes two rows of neighbours at a time.
    pairs: int


TARGETS = [
    Target("neon", ["aarch64-linux-gnu-g++"], "aarch64", ["neoverse-n1", "neoverse-v2", "apple-m1"], 8),
    Target("avx2", ["g++", "-mavx2", "-mfma"], "x86_64", ["znver3", "skylake"], 16),
]
# The pass that holds each loop, and an instruction by which to know the loop.
LOOPS = {
    "Weighted sum": ("PressureAcceleration", "fmla|vfmadd"),
    "Distances": ("Density", "sqrt"),
    "Viscosity": ("StandardViscosity", "div"),
    "Viscosity and pressure": ("ViscosityAndPressure", "div"),
}


def assembly(target: Target) -> str:
    flags = ["-std=c++20", "-O3", "-DNDEBUG", "-ffp-contract=fast", "-fno-math-errno", "-fno-trapping-math"]
    source = ROOT / f"kernels/simd/{target.source}.cpp"
    command = [*target.compiler, *flags, f"-I{ROOT}", "-idirafter", "/usr/include", "-S", str(source), "-o-"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def straight_loops(text: str, name: str) -> Iterator[list[str]]:
    """Those of this pass that have no branch but their last."""
    function = re.search(rf"^_Z\w*run_tile\w*_{len(name)}{name}IfE\w*:$(.*?)\.cfi_endproc", text, re.M | re.S)
    assert function, name
    for label, block in re.findall(r"^(\.L\d+):$(.*?)(?=^\.L\d+:)", function[1], re.M | re.S):
        lines = [line for line in block.splitlines() if re.match(r"\t[a-z]", line)]
        ends = [k for k, line in enumerate(lines) if ".L" in line and ".LC" not in line]
        if ends and lines[ends[0]].endswith(label):
            yield lines[: ends[0] + 1]


def cycles(loop: list[str], target: Target, core: str) -> float:
    command = ["llvm-mca-19", f"-mtriple={target.triple}", f"-mcpu={core}", f"-iterations={ITERATIONS}"]
    report = subprocess.run(command, input="\n".join(loop), check=True, capture_output=True, text=True).stdout
    return int(re.findall(r"Total Cycles: +(\d+)", report)[0]) / ITERATIONS


def main() -> None:
    for target in TARGETS:
        text = assembly(target)
        print(f"{target.source}, for each pair: instructions, and cycles on {', '.join(target.cores)}")
        for title, (name, mark) in LOOPS.items():
            # Only pair loops load 16-bit offsets.
            loops = [loop for loop in straight_loops(text, name) if re.search("ldrh|movzwl|ubfx", "".join(loop))]
            loop = min((loop for loop in loops if re.search(mark, "".join(loop))), key=len)
            figures = [len(loop), *(cycles(loop, target, core) for core in target.cores)]
            print(f"  {title:24}", *(f"{figure / target.pairs:6.2f}" for figure in figures))


if __name__ == "__main__":
    main()
