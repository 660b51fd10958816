"""Judges SPH ports on arrays, and runs sphbench's own solvers. docs/python.md is the manual."""

from ._calls import BadInput, BlewUp
from ._core import backends, port_passes, scenes, solvers, version
from ._frames import Evaluation, assert_valid, evaluate, validate
from ._golden import GoldenCase, Stage, golden_cases
from ._options import OptionInfo, scene_options
from ._port import PassInput, check_port
from ._records import Check, FieldError, Finding, Inferred, Report, RunResult
from ._scene import Scene
from ._simulation import Fields, Simulation

__version__ = version()

__all__ = [
    "BadInput",
    "BlewUp",
    "Check",
    "Evaluation",
    "FieldError",
    "Fields",
    "Finding",
    "GoldenCase",
    "Inferred",
    "OptionInfo",
    "PassInput",
    "Report",
    "RunResult",
    "Scene",
    "Simulation",
    "Stage",
    "assert_valid",
    "backends",
    "check_port",
    "evaluate",
    "golden_cases",
    "port_passes",
    "scene_options",
    "scenes",
    "solvers",
    "validate",
    "version",
]
