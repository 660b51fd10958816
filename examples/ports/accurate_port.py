"""A port of the accurate preset to NumPy: its passes, and a step of WCSPH, PCISPH and IISPH.

Usage: accurate_port.py GOLDEN-ACCURATE ANSWERS [float32]

It holds every pair in a dense matrix, so it suits only small cases.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Stages = Iterator[tuple[str, Array]]


class Pairs:
    """From each particle at `x` to each at `y`, under Wendland's C2 kernel."""

    def __init__(self, spec: dict[str, Any], x: Array, y: Array) -> None:
        self.support = h = spec["support"]
        self.norm = 21 / (2 * np.pi * h**3) if spec["dim"] == 3 else 7 / (np.pi * h**2)
        self.x = x[:, None] - y[None]
        r = np.linalg.norm(self.x, axis=2)
        self.w = self.value(r)
        self.slope_over_r = -20 * self.norm / h**2 * np.maximum(1 - r / h, 0) ** 3
        self.grad = self.slope_over_r[..., None] * self.x

    def value(self, r: Any) -> Any:
        q = r / self.support
        return self.norm * np.maximum(1 - q, 0) ** 4 * (1 + 4 * q)


def weighted(weights: Array, vectors: Array) -> Array:
    return np.einsum("ij,ijk->ik", weights, vectors)


class Case:
    def __init__(self, folder: Path, real: type) -> None:
        self.spec: dict[str, Any] = json.loads((folder / "manifest.json").read_text())
        fluid = np.loadtxt(folder / "input.csv", real, delimiter=",", skiprows=1)
        walls = np.loadtxt(folder / "boundary.csv", real, delimiter=",", skiprows=1)
        self.v, self.old_pressure, self.offset = fluid[:, 4:7], fluid[:, 7], fluid[:, 8]
        self.x_wall, self.psi, self.v_wall = walls[:, 1:4], walls[:, 4], walls[:, 5:8]
        self.g = np.array(self.spec["gravity"], real)
        self.felt_gravity = self.g - (walls[:, 8:11] if walls.shape[1] > 8 else 0 * self.v_wall)
        self.m: float = self.spec["mass"]
        self.rho0: float = self.spec["rest_density"]
        self.move_to(fluid[:, 1:4])

    def move_to(self, x: Array) -> None:
        self.x = x
        self.fluid, self.walls = Pairs(self.spec, x, x), Pairs(self.spec, x, self.x_wall)
        self.sum = self.m * self.fluid.w.sum(axis=1) + self.walls.w @ self.psi
        self.rho = self.sum + self.offset

    def wall_mean(self, values: Array) -> Array:
        """Over the fluid, of a value for each pair of a fluid and a wall particle."""
        weights = self.walls.w.sum(axis=0) + self.spec["dry_fraction"] * self.walls.norm
        return np.einsum("fb,fb...->b...", self.walls.w / weights, values)

    def wall_pressure(self, p: Array, rho: Array) -> Array:
        lift = -np.einsum("bk,fbk->fb", self.felt_gravity, self.walls.x)
        continued = (p[:, None] + rho[:, None] * lift) * (self.rho0 / rho[:, None]) ** 2
        return np.maximum(self.wall_mean(continued), 0)

    def wall_force(self, p_wall: Array) -> Array:
        return -np.einsum("b,fbk->fk", self.psi * p_wall / self.rho0**2, self.walls.grad)

    def wall_load(self, p: Array, rho: Array, p_wall: Array) -> Array:
        k = (p / rho**2)[:, None] + p_wall / self.rho0**2
        return np.einsum("fb,fbk->bk", self.m * self.psi * k, self.walls.grad)

    def wall_velocity(self) -> Array:
        return self.v_wall - self.wall_mean(self.v[:, None] - self.v_wall)

    def friction(self, mirrored: Array) -> Array:
        """On each fluid particle from each wall particle, per unit mass."""
        factor = 2 * self.spec["viscosity"] * self.psi / self.rho[:, None] * self.walls.slope_over_r
        return factor[..., None] * (self.v[:, None] - mirrored)

    def morris_viscosity(self) -> Array:
        factor = self.m * self.spec["viscosity"] * (1 / self.rho[:, None] + 1 / self.rho)
        return weighted(factor * self.fluid.slope_over_r, self.v[:, None] - self.v)

    def density_gradient(self) -> Array:
        volume, least = self.m / self.rho0, self.spec["least_fill"]
        matrix = -volume * np.einsum("ijk,ijl->ikl", self.fluid.x, self.fluid.grad)
        if self.spec["dim"] == 2:
            matrix[:, 2, 2] = least
        sums = volume * weighted(self.rho - self.rho[:, None], self.fluid.grad)
        fade = np.minimum(np.linalg.det(matrix) / least**3, 1)
        return fade[:, None] * np.linalg.solve(matrix, sums[..., None])[..., 0]

    def density_diffusion(self, gradient: Array, diffusivity: float) -> Array:
        rise = np.einsum("ijk,ijk->ij", gradient[:, None] + gradient, self.fluid.x) / 2
        bend = self.rho[:, None] - self.rho - rise
        return 2 * diffusivity * self.m / self.rho0 * (bend * self.fluid.slope_over_r).sum(axis=1)

    def shift_velocity(self, diffusivity: float) -> Array:
        w_d = float(self.fluid.value(self.spec["spacing"]))
        crowding = sum(
            weighted(mass * (1 + (pairs.w / w_d) ** 4 / 5), pairs.grad)
            for mass, pairs in [(self.m, self.fluid), (self.psi, self.walls)]
        )
        deficit = np.maximum(self.spec["surface_fill"] - self.sum / self.rho0, 0)
        exposure = self.m / self.rho0 * self.fluid.w @ deficit
        share = np.maximum(1 - exposure / self.spec["widest_exposure"], 0)
        return -diffusivity / self.rho0 * share[:, None] * crowding

    def gradient_sums(self) -> Array:
        return self.m * self.fluid.grad.sum(axis=1) + np.einsum("b,fbk->fk", self.psi, self.walls.grad)

    def density_rate(self, u: Array) -> Array:
        return (u * self.gradient_sums()).sum(axis=1) - self.m * np.einsum("jk,ijk->i", u, self.fluid.grad)

    def diagonal(self) -> Array:
        squares = (self.gradient_sums() ** 2).sum(axis=1) + ((self.m * self.fluid.grad) ** 2).sum(axis=(1, 2))
        return -((self.spec["dt"] / self.rho) ** 2) * squares

    def clamped(self, p: Array) -> Array:
        """Fluid near a surface bears no tension."""
        return np.where(self.sum < self.spec["whole_fill"] * self.rho0, np.maximum(p, 0), p)

    def apply_pressure(self, p: Array, rho: Array) -> Stages:
        """Leaves the acceleration and the walls' load in `a` and `load`."""
        k = p / rho**2
        a = -k[:, None] * self.gradient_sums() - self.m * np.einsum("j,ijk->ik", k, self.fluid.grad)
        p_wall = self.wall_pressure(p, rho)
        self.a, self.load = a + self.wall_force(p_wall), self.wall_load(p, rho, p_wall)
        yield from [("fluid-pressure-acceleration", a), ("wall-pressure", p_wall)]
        yield "pressure-acceleration", self.a


def passes(case: Case) -> Stages:
    p_wall = case.wall_pressure(case.old_pressure, case.rho)
    yield "wall-pressure", p_wall
    yield "wall-force", case.wall_force(p_wall)
    yield "wall-load", case.wall_load(case.old_pressure, case.rho, p_wall)
    mirrored = case.wall_velocity()
    yield "wall-velocity", mirrored
    yield "wall-friction", case.friction(mirrored).sum(axis=1)
    yield "wall-drag", -case.m * case.friction(mirrored).sum(axis=0)
    yield "morris-viscosity", case.morris_viscosity()
    gradient = case.density_gradient()
    yield "density-gradient", gradient
    yield "density-diffusion", case.density_diffusion(gradient, case.spec["density_diffusivity"])
    yield "shift-velocity", case.shift_velocity(case.spec["shift_diffusivity"])


def wcsph(case: Case, _v: Array) -> Stages:
    p = case.spec["stiffness"] * (case.rho - case.rho0) / case.rho0
    yield "pressure", p
    yield from case.apply_pressure(case.clamped(p), case.rho)


def pcisph(case: Case, v: Array) -> Stages:
    dt, p, case.a = case.spec["dt"], 0 * case.rho, 0 * v
    a_ii, bulk = case.diagonal(), case.spec["bulk_diagonal"]
    yield "a_ii", a_ii
    for _ in range(case.spec["iterations"]):
        x = case.x + dt * (v + dt * case.a)
        # The neighbours are those of the present positions.
        predicted = case.m * (Pairs(case.spec, x, x).w * (case.fluid.w > 0)).sum(axis=1)
        predicted += (Pairs(case.spec, x, case.x_wall).w * (case.walls.w > 0)) @ case.psi
        yield "predicted-density", predicted
        p = p + case.spec["delta"] * bulk / np.minimum(a_ii, bulk) * (predicted + case.offset - case.rho0)
        yield "pressure", p
        p = case.clamped(p)
        yield from case.apply_pressure(p, np.full_like(p, case.rho0))


def iisph(case: Case, v: Array) -> Stages:
    dt = case.spec["dt"]
    advected = case.rho + dt * case.density_rate(v)
    a_ii = case.diagonal()
    yield from [("advected-density", advected), ("a_ii", a_ii)]
    p = 0.25 * case.old_pressure
    for _ in range(case.spec["iterations"] + 1):
        yield "pressure", p
        p = case.clamped(p)
        yield from case.apply_pressure(p, case.rho)
        residual = case.rho0 - advected - dt**2 * case.density_rate(case.a)
        p = p + case.spec["relaxation"] * residual / np.minimum(a_ii, case.spec["bulk_diagonal"])


SOLVERS = {"wcsph": wcsph, "pcisph": pcisph, "iisph": iisph}


def step(case: Case) -> Stages:
    spec, dt = case.spec, case.spec["dt"]
    mirrored = case.wall_velocity()
    friction = case.friction(mirrored)
    a = case.g + friction.sum(axis=1)
    yield from [("wall-velocity", mirrored), ("gravity-and-friction", a), ("wall-drag", -case.m * friction.sum(axis=0))]
    a = a + case.morris_viscosity()
    yield "non-pressure-acceleration", a

    speed = float(np.linalg.norm(case.v, axis=1).max())
    u = case.shift_velocity(spec["shifting"] * speed * spec["support"] ** 2 / (4 * spec["spacing"]))
    yield "shift-velocity", u
    size = np.linalg.norm(u, axis=1)
    u = u * (speed / 2 / np.maximum(size, speed / 2))[:, None]
    compression = case.density_rate(u)
    yield "shift-compression", compression
    forgetting = (size > 0) * (case.offset - spec["bulk_offset"]) * speed / (10 * spec["spacing"])

    yield from SOLVERS[spec["solver"]](case, case.v + dt * a)
    yield "wall-load", case.load
    v = new_v = case.v + dt * (a + case.a)
    if spec["integrator"] == "verlet":
        v = case.v + dt / 2 * (a + case.a)
        yield "half-step-velocity", v
    x = case.x + dt * v
    yield from [("new-velocity", new_v), ("new-position", x), ("shifted-position", x + dt * u)]

    case.offset = case.offset - dt * (compression + forgetting)
    case.move_to(x + dt * u)
    h, evolved = spec["support"] / 2, case.rho
    near_surface = case.sum < spec["whole_fill"] * case.rho0
    case.rho = np.where(near_surface, np.maximum(evolved, case.rho0), evolved)
    gradient = case.density_gradient()
    rate = case.density_diffusion(gradient, spec["density_diffusion"] * h * spec["sound_speed"])
    yield from [("new-density", case.sum), ("density-gradient", gradient), ("density-diffusion", rate)]
    rho, least = evolved + dt * rate, np.minimum(case.sum + 0.1 * case.rho0, case.rho0)
    yield "evolved-density", np.where(near_surface, np.maximum(rho, least), rho)


def main(golden: str, answers: str, precision: str = "float64") -> None:
    for manifest in sorted(Path(golden).glob("*/manifest.json")):
        case = Case(manifest.parent, np.dtype(precision).type)
        if case.spec["kind"] == "step" and case.spec["solver"] not in SOLVERS:
            continue
        stages = [("neighbours", (case.fluid.w > 0).sum(axis=1) - 1), ("density", case.sum)]
        stages += step(case) if case.spec["kind"] == "step" else passes(case)
        folder = Path(answers) / manifest.parent.name
        folder.mkdir(parents=True, exist_ok=True)
        total = Counter(name for name, _ in stages)
        seen: Counter[str] = Counter()
        for name, values in stages:
            path = folder / (f"{name}-{seen[name]}.csv" if total[name] > 1 else f"{name}.csv")
            seen[name] += 1
            header = "id,value" if values.ndim == 1 else "id,value_x,value_y,value_z"
            table = np.column_stack([np.arange(len(values)), values])
            np.savetxt(path, table, fmt="%.17g", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    main(*sys.argv[1:])
