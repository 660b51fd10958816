import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arguments import instance
from ._arrays import Array, packed, result_shapes, unpacked
from ._calls import BadInput, interruptibly
from ._options import flags_of
from ._records import Report, report_of


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    result: Array = field(repr=False)
    tolerance: float
    at_walls: bool


class GoldenCase:
    """One step on a small input, with the right result of every stage. Vectors have the shape (n, 3)."""

    def __init__(self, core: _core.GoldenCase) -> None:
        self._core = core
        self.name: str = core.name()
        self.manifest: dict[str, Any] = json.loads(core.manifest())
        """The solver, the conventions and the step's constants."""
        self.inputs: dict[str, Array] = {name: unpacked(**array) for name, array in core.inputs().items()}
        """position, velocity, pressure, boundary_position, boundary_mass, and any more of its kind."""
        self.stages: dict[str, Stage] = {
            raw["name"]: Stage(raw["name"], unpacked(**raw["result"]), raw["tolerance"], raw["at_walls"])
            for raw in core.stages()
        }
        """In the order of the step."""

    def __repr__(self) -> str:
        return f"<GoldenCase {self.name}>"

    def compare(
        self, answers: Mapping[str, ArrayLike], *, atol: float | None = None, rtol: float | None = None
    ) -> Report:
        """Judges any of the stages, each given the earlier answers. `atol` and `rtol` replace the tolerances."""
        if not isinstance(answers, Mapping):
            raise TypeError(f"answers must be a dict of arrays by stage, not {type(answers).__name__}")
        given = {name: self._packed(name, values) for name, values in answers.items()}
        flags = flags_of({"atol": atol, "rtol": rtol})
        return report_of(interruptibly(lambda _: self._core.compare(given, flags)))

    def _packed(self, name: str, values: ArrayLike) -> tuple[int, bytes]:
        if name not in self.stages:
            raise BadInput(f"unknown stage {name!r}; {self.name} has: {', '.join(self.stages)}")
        result = self.stages[name].result
        components = 1 if result.ndim == 1 else 3
        return components, packed(name, values, *result_shapes(len(result), components, self.manifest["dim"]))


def golden_cases(
    solver: str | None = None, *, kind: Literal["published", "accurate", "solids"] = "published"
) -> list[GoldenCase]:
    """The cases of `sphbench golden`, for one solver or for all."""
    solvers = [] if solver is None else [instance("solver", solver, str)]
    instance("kind", kind, str)
    return [GoldenCase(core) for core in interruptibly(lambda _: _core.GoldenCase.all(kind, solvers))]
