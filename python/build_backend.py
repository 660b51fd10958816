"""Builds the wheel with CMake, for pip (PEP 517). It needs nothing but the standard library.

Settings, as `pip --config-settings KEY=VALUE`:
  build-dir   a CMake build folder to keep, or to use again as it is configured
  cmake-args  further arguments for configuring a new one
"""

import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
VERSION = re.findall(r"^project\(\w+ VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(), re.M)[0]
STEM = f"{PROJECT['name']}-{VERSION}"

Settings = dict[str, str] | None


def metadata() -> bytes:
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {PROJECT['name']}",
        f"Version: {VERSION}",
        f"Summary: {PROJECT['description']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in PROJECT["dependencies"]),
    ]
    return "".join(line + "\n" for line in lines).encode()


def wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub(r'[-.]', '_', sysconfig.get_platform())}"


def cmake(*arguments: str | Path) -> None:
    if shutil.which("cmake") is None or subprocess.run(["cmake", *arguments], check=False).returncode != 0:
        raise SystemExit("CMake is missing or failed. scripts/packages.txt lists the Debian packages, under `run`.")


def jobs() -> str:
    """The scripts' count, which keeps to a container's CPU quota."""
    count = ["bash", "-c", "source scripts/common.sh && cores"]
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or subprocess.check_output(count, cwd=ROOT, text=True).strip()


def built_files(settings: dict[str, str], scratch: Path) -> dict[str, bytes]:
    for key in settings.keys() - {"build-dir", "cmake-args"}:
        raise SystemExit(f"unknown setting {key!r}; choose build-dir or cmake-args")
    build = ROOT / settings.get("build-dir", scratch / "build")
    if not (build / "CMakeCache.txt").exists():
        generator = ["-GNinja"] if shutil.which("ninja") else []
        choices = ["PROGRAM=OFF", "TESTS=OFF", "JOIN_SOURCES=ON", "PYTHON=REQUIRED"]
        # pip's environment may be gone before a kept folder is used again; its base stays.
        python = f"-DPython_EXECUTABLE={Path(sys.executable).resolve()}"
        own = shlex.split(settings.get("cmake-args", ""))
        cmake("-S", ROOT, "-B", build, *generator, *(f"-DSPHBENCH_{each}" for each in choices), python, *own)
    cmake("--build", build, "--target", "sphbench_python", "--parallel", jobs())
    staged = scratch / "staged"
    cmake("--install", build, "--component", "python", "--prefix", staged, "--strip")
    if not (staged / "sphbench" / f"_core{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
        raise SystemExit(f"{build} is configured for another Python than {sys.executable}")
    return {path.relative_to(staged).as_posix(): path.read_bytes() for path in sorted(staged.rglob("*")) if path.is_file()}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """Lets pip find a missing NumPy before the build, and not minutes later."""
    folder = Path(metadata_directory) / f"{STEM}.dist-info"
    folder.mkdir(exist_ok=True)
    (folder / "METADATA").write_bytes(metadata())
    return folder.name


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        files = built_files(config_settings or {}, Path(scratch))
    info, tag = f"{STEM}.dist-info", wheel_tag()
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/LICENSE"] = (ROOT / PROJECT["license"]["file"]).read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: sphbench\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = Path(wheel_directory) / f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """All that git tracks."""
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")[:-1]
    sdist = Path(sdist_directory) / f"{STEM}.tar.gz"
    with tarfile.open(sdist, "w:gz") as archive:
        for name in tracked:
            archive.add(ROOT / name, f"{STEM}/{name}")
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return sdist.name
