"""Three passes of a port in NumPy, checked one by one. Run it with pytest."""

import numpy as np
from numpy.typing import NDArray

import sphbench

Array = NDArray[np.float64]


def offsets(given: sphbench.PassInput) -> Array:
    """x_i - x_j, from each fluid particle to the fluid and then to the walls."""
    x_j: Array = np.concatenate([given.position, given.boundary_position])
    return given.position[:, None] - x_j


def masses(given: sphbench.PassInput) -> Array:
    return np.concatenate([np.full(len(given.position), given.mass), given.boundary_mass])


def cubic_spline(given: sphbench.PassInput, r: Array) -> tuple[Array, Array]:
    """W and its slope."""
    h = given.support
    norm = 8 / (np.pi * h**3) if given.dim == 3 else 40 / (7 * np.pi * h**2)
    outer, inner = np.maximum(1 - r / h, 0), np.maximum(0.5 - r / h, 0)
    return norm * (2 * outer**3 - 8 * inner**3), norm / h * (24 * inner**2 - 6 * outer**2)


def density(given: sphbench.PassInput) -> Array:
    w, _ = cubic_spline(given, np.linalg.norm(offsets(given), axis=2))
    return w @ masses(given)


def equation_of_state(given: sphbench.PassInput) -> Array:
    return np.maximum(given.stiffness * ((given.density / given.rest_density) ** given.exponent - 1), 0)


def pressure_acceleration(given: sphbench.PassInput) -> Array:
    x_ij = offsets(given)
    r = np.linalg.norm(x_ij, axis=2)
    _, slope = cubic_spline(given, r)
    own = given.pressure / given.density**2
    others = np.concatenate([own, np.zeros(len(given.boundary_mass))])
    weights = masses(given) * (own[:, None] + others) * slope / np.where(r > 0, r, 1)
    acceleration: Array = -np.einsum("ij,ijk->ik", weights, x_ij)
    return acceleration


PASSES = {"density": density, "equation-of-state": equation_of_state, "pressure-acceleration": pressure_acceleration}


def test_the_passes() -> None:
    sphbench.check_port(PASSES).assert_passed()
