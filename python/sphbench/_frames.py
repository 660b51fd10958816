"""Judges one frame of a port, or computes its fields."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ParamSpec

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import instance
from ._arrays import Array, as_array, packed, position_array, real_array, unpacked
from ._calls import BadInput, interruptibly
from ._options import flags_of
from ._records import Report, report_of
from ._scene import Scene

P = ParamSpec("P")

_VECTORS = ("position", "velocity", "pressure_acceleration", "acceleration")
_SCALARS = ("density", "pressure", "neighbours", "mass", "h")


def _type_words(name: str, values: ArrayLike, count: int) -> list[str]:
    array = as_array(name, values)
    if array.shape != (count,):
        raise BadInput(f"{name} must have the shape {(count,)}, not {array.shape}")
    return [_type_word(value) for value in array.tolist()]


def _type_word(value: object) -> str:
    """Whole numbers are spelt as the library spells them, so that fluid_type finds them."""
    if isinstance(value, (int, float, np.number, np.bool_)) and float(value).is_integer():
        return str(int(value))
    return value.decode() if isinstance(value, bytes) else str(value)


def _frame(fields: Mapping[str, ArrayLike | None], label: str = "{}") -> _core.Frame:
    """`label` gives a field the name that the caller knows it by."""
    given = {name: values for name, values in fields.items() if values is not None}
    count, width = position_array(label.format("position"), given["position"]).shape
    shapes = {name: (count, width) for name in _VECTORS} | {name: (count,) for name in _SCALARS}
    types = _type_words(label.format("type"), given.pop("type"), count) if "type" in given else []
    return _core.Frame({name: packed(label.format(name), given[name], shapes[name]) for name in given}, types)


def _next_frame(fields: Mapping[str, ArrayLike]) -> _core.Frame:
    if not isinstance(fields, Mapping):
        raise TypeError(f"next_frame must be a dict of arrays, not {type(fields).__name__}")
    known = (*_VECTORS, *_SCALARS, "type")
    for name in fields.keys() - known:
        raise BadInput(f"next_frame has the unknown field {name!r}; choose from: {', '.join(known)}")
    if fields.get("position") is None:
        raise BadInput("next_frame needs a position")
    return _frame(fields, "next_frame[{!r}]")


def validate(
    position: ArrayLike,
    *,
    density: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    pressure_acceleration: ArrayLike | None = None,
    neighbours: ArrayLike | None = None,
    velocity: ArrayLike | None = None,
    acceleration: ArrayLike | None = None,
    mass: ArrayLike | None = None,
    h: ArrayLike | None = None,
    type: ArrayLike | None = None,
    boundary: ArrayLike | None = None,
    scene: Scene | None = None,
    next_frame: Mapping[str, ArrayLike] | None = None,
    dim: int | None = None,
    kernel: str | None = None,
    gradient_kernel: str | None = None,
    support: float | None = None,
    cutoff: float | None = None,
    rest_density: float | None = None,
    radius: float | None = None,
    density_form: str | None = None,
    force_form: str | None = None,
    period: ArrayLike | None = None,
    no_other_walls: bool = False,
    wall_mass: str | None = None,
    wall_pressure: str | None = None,
    fluid_type: str | float | Sequence[str | float] | None = None,
    skip_near_walls: bool = False,
    force_per: str | None = None,
    gravity: ArrayLike | None = None,
    dt: float | None = None,
    lag: float | None = None,
    assume_float: bool = False,
    threads: int | None = None,
) -> Report:
    """Reads the kernel, the mass and the formulas off one frame of a port, and judges them.

    `position` has the shape (n, 2) or (n, 3). Give `density`, `neighbours`, or `pressure` with
    `pressure_acceleration`, and any of the other arrays. `mass` is one number, or one for each
    particle. `boundary` holds the positions of wall particles; a `scene` gives its walls and
    conventions instead. `next_frame` holds the arrays of one step later, by these names.

    The keywords from `dim` on are the flags of `sphbench validate`. What they leave out is inferred.
    """
    x = position_array("position", position)
    masses = None if mass is None else real_array("mass", mass)
    is_one_mass = masses is not None and masses.ndim == 0
    frame = _frame(
        {
            "position": x,
            "velocity": velocity,
            "density": density,
            "pressure": pressure,
            "neighbours": neighbours,
            "pressure_acceleration": pressure_acceleration,
            "acceleration": acceleration,
            "mass": None if is_one_mass else masses,
            "h": h,
            "type": type,
        }
    )
    later = None if next_frame is None else _next_frame(next_frame)
    walls = x[:0] if boundary is None else position_array("boundary", boundary)
    wall_bytes = packed("boundary", walls, (len(walls), x.shape[1]))
    core_scene = None if scene is None else instance("scene", scene, Scene)._core
    fluid_types = None if fluid_type is None else np.ravel(np.array(fluid_type, object))
    flags = flags_of(
        {
            # A radius alone would claim three dimensions.
            "dim": 2 if dim is None and radius is not None and x.shape[1] == 2 else dim,
            "kernel": kernel,
            "gradient_kernel": gradient_kernel,
            "support": support,
            "cutoff": cutoff,
            "mass": mass if is_one_mass else None,
            "rest_density": rest_density,
            "radius": radius,
            "density_form": density_form,
            "force_form": force_form,
            "period": period,
            "no_other_walls": no_other_walls,
            "wall_mass": wall_mass,
            "wall_pressure": wall_pressure,
            "fluid_type": None if fluid_types is None else [_type_word(each) for each in fluid_types],
            "skip_near_walls": skip_near_walls,
            "force_per": force_per,
            "gravity": gravity,
            "dt": dt,
            "lag": lag,
            "float": bool(assume_float),
            "threads": threads,
        }
    )
    return report_of(interruptibly(lambda stop: _core.validate(frame, flags, wall_bytes, core_scene, later, stop)))


def _asserting(judge: Callable[P, Report]) -> Callable[P, Report]:
    """Keeps the judge's signature for type checkers."""

    def assert_valid(*arguments: P.args, **keywords: P.kwargs) -> Report:
        """As validate(), but raises AssertionError with the findings unless the frame passes."""
        __tracebackhide__ = True  # pytest then shows the caller's line.
        report = judge(*arguments, **keywords)
        report.assert_passed()
        return report

    assert_valid.__qualname__ = assert_valid.__name__
    setattr(assert_valid, "__wrapped__", judge)  # For help() and inspect.signature().
    return assert_valid


assert_valid = _asserting(validate)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """In the order of the positions."""

    neighbours: NDArray[np.int64]
    """The particle itself is not counted."""
    density: Array
    pressure_acceleration: Array | None
    """The symmetric form, from these densities. None without pressures."""

    def columns(self) -> dict[str, NDArray[Any]]:
        """As the columns of a particle file, which pandas.DataFrame takes."""
        axes = [] if self.pressure_acceleration is None else list(self.pressure_acceleration.T)
        forces = dict(zip(("pressure_ax", "pressure_ay", "pressure_az"), axes))
        return {"neighbours": self.neighbours, "density": self.density, **forces}


def evaluate(
    position: ArrayLike,
    *,
    radius: float,
    pressure: ArrayLike | None = None,
    dim: int | None = None,
    support: float | None = None,
    rest_density: float | None = None,
    mass: float | None = None,
    kernel: str | None = None,
    period: ArrayLike | None = None,
    backend: str | None = None,
    threads: int | None = None,
) -> Evaluation:
    """Computes the right neighbour counts, densities and pressure forces, as `sphbench eval` does.

    `radius` is half the particle spacing. `dim` is by default the width of `position`.
    """
    x = position_array("position", position)
    width = x.shape[1]
    frame = _frame({"position": x, "pressure": pressure})
    flags = flags_of(
        {
            "radius": radius,
            "dim": width if dim is None else dim,
            "support": support,
            "rest_density": rest_density,
            "mass": mass,
            "kernel": kernel,
            "period": period,
            "backend": backend,
            "threads": threads,
        }
    )
    raw = interruptibly(lambda _: _core.evaluate(frame, flags))
    return Evaluation(
        unpacked(raw["neighbours"]).astype(np.int64),
        unpacked(raw["density"]),
        None if pressure is None else unpacked(raw["pressure_acceleration"], 3)[:, :width].copy(),
    )
