from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, packed, result_shapes, unpacked
from ._calls import BadInput, public_errors
from ._options import flags_of
from ._records import Report, report_of


@dataclass(frozen=True, eq=False)
class PassInput:
    """What a pass may read, as in port.h. Vectors have the shape (n, 3), with a z of 0 in 2D."""

    dim: int
    kernel: str
    support: float
    mass: float
    rest_density: float
    dt: float
    position: Array
    velocity: Array
    predicted_position: Array
    pressure_acceleration: Array
    density: Array
    pressure: Array
    advected_density: Array
    diagonal: Array
    boundary_position: Array
    boundary_mass: Array
    stiffness: float
    exponent: float
    alpha_c: float
    nu: float
    mu: float
    kappa: float
    core: float
    omega: float


Passes = Mapping[str, Callable[[PassInput], ArrayLike]]
Port = Callable[[str, PassInput], ArrayLike | None]


def _as_one_function(passes: Passes) -> Port:
    known = _core.port_passes()
    for name, function in passes.items():
        if name not in known:
            raise BadInput(f"unknown pass {name!r}; choose one of: {', '.join(known)}")
        if not callable(function):
            raise TypeError(f"the pass {name} must be a function, not {type(function).__name__}")

    def run(name: str, given: PassInput) -> ArrayLike | None:
        if name not in passes:
            return None
        result = passes[name](given)
        if result is None:
            raise TypeError(f"the pass {name} returned None, and no array")
        return result

    return run


def check_port(port: Passes | Port, *, kernel: str = "cubic", dim: int = 3, seed: int = 1) -> Report:
    """Checks each pass of a port on inputs of ours, so that none inherits another's fault.

    `port` maps names among port_passes() to functions of a PassInput. Or it is one function of the
    name and the input, which returns None for a pass that it lacks. It is called on this thread.
    """
    function = _as_one_function(port) if isinstance(port, Mapping) else port
    if not callable(function):
        raise TypeError(f"port must be a function or a dict of functions, not {type(port).__name__}")

    def run(name: str, raw: dict[str, Any], components: int) -> bytes | None:
        members: dict[str, Any] = {key: unpacked(**value) for key, value in raw.items() if isinstance(value, dict)}
        given = PassInput(**raw | members)
        shapes = result_shapes(len(given.position), components, given.dim)
        try:
            result = function(name, given)
        except Exception as error:
            error.add_note(f"while sphbench checked the pass {name}")
            raise
        return None if result is None else packed(f"the result of {name}", result, *shapes)

    with public_errors():
        return report_of(_core.check_port(run, flags_of({"kernel": kernel, "dim": dim, "seed": seed})))
