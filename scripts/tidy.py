"""Runs clang-tidy over C++ files, many at a time.

Most of its time goes into the standard headers, so files are joined and those are read once for
each batch. A batch with any complaint is checked again file by file, and only that counts.

Usage: tidy.py BUILD_FOLDER FILE...
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from batches import Batch, batches_of

# Built in place of linux.cpp, whose names it repeats.
POSIX_FORM = Path("os/posix.cpp")


def flags_by_file(build: Path) -> dict[Path, list[str]]:
    """What decides a file's meaning. GCC's precompiled header is no use to Clang."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        kept = ("-D", "-I", "-isystem", "-std", "-m", "-fopenmp")
        unit = Path(entry["file"])
        joined = re.findall(r'^#include "(.*)"', unit.read_text(), re.M) if unit.parent.name == "Unity" else []
        for file in joined or [unit]:
            flags[Path(file).resolve()] = [word for word in words if word.startswith(kept)]
    return flags


def tidy(file: Path, flags: list[str]) -> str:
    """The complaints, if there are any."""
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(file), "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.stdout + done.stderr if done.returncode != 0 else ""


def check(batch: Batch, flags: dict[Path, list[str]]) -> str:
    if len(batch.files) > 1:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
            joined.writelines(f'#line 1 "{file}"\n{file.read_text()}' for file in batch.files)
            joined.flush()
            every_flag = [flag for file in batch.files for flag in flags[file.resolve()]]
            complaints = tidy(Path(joined.name), list(dict.fromkeys(every_flag)))
        if not complaints:
            return ""
        print("checking one by one, after", complaints.splitlines()[0], file=sys.stderr)
    return "".join(tidy(file, flags[file.resolve()]) for file in batch.files)


def main() -> int:
    flags = flags_by_file(Path(sys.argv[1]))
    files = [Path(name) for name in sys.argv[2:]]
    for file in files:
        if file.name == "neon.cpp":
            flags[file.resolve()] = ["--target=aarch64-linux-gnu", "-std=c++20", "-fopenmp", "-I."]
        if file == POSIX_FORM:
            flags.setdefault(file.resolve(), flags.get(file.with_name("linux.cpp").resolve(), []))
        if file.parts[0] == "examples":
            flags[file.resolve()] = ["-std=c++17", "-Iinclude"]
        if file.suffix == ".c":
            flags[file.resolve()] = ["-std=c99", "-Iinclude"]
    alone = [file for file in files if "simd" in file.parts or file.parts[0] == "examples" or file == POSIX_FORM]
    alone += [file for file in files if file.suffix == ".c" and file not in alone]
    batches = batches_of([file for file in files if file not in alone], strict=True)
    batches += [Batch([file]) for file in alone]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        complaints = "".join(pool.map(lambda batch: check(batch, flags), batches))
    print(complaints, end="")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
