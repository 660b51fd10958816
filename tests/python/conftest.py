"""SPHBENCH_PROGRAM names the program, whose answers the package's must equal."""

import importlib.util
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program_path():
    return os.environ.get("SPHBENCH_PROGRAM", ROOT / "build/bin/sphbench")


@pytest.fixture
def program(program_path, tmp_path):
    """Runs a command into tmp_path, and gives its exit code and any results."""

    def run(*words):
        code = subprocess.run([program_path, *map(str, words), "--out", tmp_path, "--quiet"], capture_output=True).returncode
        results = tmp_path / "results.json"
        return code, json.loads(results.read_text()) if results.exists() else None

    return run


@pytest.fixture(scope="session")
def example():
    def load(path):
        spec = importlib.util.spec_from_file_location(Path(path).stem, ROOT / "examples" / path)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    return load


@pytest.fixture
def cloud():
    """A jittered 2D block with a spacing of 0.05."""
    lattice = 0.05 * np.mgrid[:18, :18].reshape(2, -1).T
    return lattice + np.random.default_rng(1).uniform(-0.015, 0.015, lattice.shape)
