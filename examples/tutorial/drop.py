"""A square drop of water is squeezed, in 2D, under WCSPH. It has two bugs: see docs/tutorial.md."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SPACING, REST_DENSITY, SOUND_SPEED, DT = 0.05, 1000.0, 20.0, 0.0005
SUPPORT, MASS = 2 * SPACING, REST_DENSITY * SPACING**2
NORM = 40 / (7 * np.pi * SUPPORT**2)


def forces(x: Array) -> tuple[Array, Array, Array]:
    """Each particle's density, pressure, and acceleration by that pressure."""
    x_ij = x[:, None] - x[None, :]
    r = np.linalg.norm(x_ij, axis=2)
    q = np.minimum(r / SUPPORT, 1)
    w = NORM * np.where(q < 0.5, 6 * q**3 - 6 * q**2 + 1, 2 * (1 - q) ** 3)
    slope = NORM * np.where(q < 0.5, 18 * q**2 - 12 * q, -6 * (1 - q) ** 2)
    is_pair = r > 0
    density = MASS * np.sum(w * is_pair, axis=1)
    pressure = np.maximum(REST_DENSITY * SOUND_SPEED**2 / 7 * ((density / REST_DENSITY) ** 7 - 1), 0)
    gradient = (slope / np.where(is_pair, r, 1))[:, :, None] * x_ij
    k = pressure / density**2
    return density, pressure, -MASS * np.sum((k[:, None] + k[None, :])[:, :, None] * gradient, axis=1)


x = SPACING * (np.mgrid[-8:8, -8:8].reshape(2, -1).T + 0.5)
x += np.random.default_rng(1).uniform(-0.1, 0.1, x.shape) * SPACING
v = -2 * x
for _ in range(30):
    v += DT * forces(x)[2]
    x += DT * v

# The frame is written after the forces are found, and before the particles move again.
columns = np.column_stack([x, np.full(len(x), MASS), *forces(x)])
header = "x,y,mass,density,pressure,pressure_ax,pressure_ay"
np.savetxt("frame.csv", columns, delimiter=",", header=header, comments="")
