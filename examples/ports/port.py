"""A port of WCSPH, PCISPH and IISPH to NumPy that answers sphbench's golden cases.

Usage: port.py GOLDEN ANSWERS [float32]

It holds every pair in a dense matrix, so it suits only small cases. Beside each case's answers it
writes dump.csv, a file for `sphbench validate`.
"""

import json
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Stages = Iterator[tuple[str, Array]]


class Case:
    """Rows of a pair matrix are fluid particles. Its columns are fluid, then boundary particles."""

    def __init__(self, folder: Path, real: type) -> None:
        self.spec: dict[str, Any] = json.loads((folder / "manifest.json").read_text())
        fluid = read_table(folder / "input.csv", 8).astype(real)
        walls = read_table(folder / "boundary.csv", 5).astype(real)
        self.x, self.v, self.old_pressure = fluid[:, 1:4], fluid[:, 4:7], fluid[:, 7]
        self.walls = walls[:, 1:4]
        self.n = len(self.x)
        self.h: float = self.spec["support"]
        self.dt: float = self.spec["dt"]
        self.rho0: float = self.spec["rest_density"]
        self.m = np.concatenate([np.full(self.n, self.spec["mass"], real), walls[:, 4]])
        self.norm = 8 / (np.pi * self.h**3) if self.spec["dim"] == 3 else 40 / (7 * np.pi * self.h**2)
        self.x_ij = self.offsets(self.x)
        self.r = np.linalg.norm(self.x_ij, axis=2)
        self.m_grad = (self.m * self.slope(self.r) / np.where(self.r > 0, self.r, 1))[..., None] * self.x_ij
        self.rho = self.w(self.r) @ self.m

    def offsets(self, x: Array) -> Array:
        return x[:, None] - np.concatenate([x, self.walls])[None]

    def padded(self, fluid_values: Array) -> Array:
        """With a zero for each boundary particle."""
        zeros = np.zeros((len(self.walls), *fluid_values.shape[1:]), fluid_values.dtype)
        return np.concatenate([fluid_values, zeros])

    def w(self, r: Array) -> Array:
        q = r / self.h
        return self.norm * (2 * np.maximum(1 - q, 0) ** 3 - 8 * np.maximum(0.5 - q, 0) ** 3)

    def slope(self, r: Array) -> Array:
        q = r / self.h
        shape = np.where(q < 0.5, 6 * q * (3 * q - 2), -6 * np.maximum(1 - q, 0) ** 2)
        return self.norm / self.h * shape

    def pressure_acceleration(self, p: Array, rho: Array) -> Array:
        k = p / rho**2
        return -np.einsum("ij,ijk->ik", k[:, None] + self.padded(k), self.m_grad)

    def density_rate(self, u: Array) -> Array:
        return np.einsum("ijk,ijk->i", u[:, None] - self.padded(u), self.m_grad)

    def non_pressure_acceleration(self) -> Array:
        spec, h = self.spec, self.h / 2
        x_ij, r = self.x_ij[:, : self.n], self.r[:, : self.n]
        approach = np.minimum(np.einsum("ijk,ijk->ij", self.v[:, None] - self.v, x_ij), 0)
        nu = 2 * spec["viscosity_alpha"] * h * spec["viscosity_sound_speed"] / (self.rho[:, None] + self.rho)
        viscosity = np.einsum("ij,ijk->ik", nu * approach / (r**2 + 0.01 * h**2), self.m_grad[:, : self.n])
        pull = spec["cohesion_kappa"] * self.w(np.maximum(r, spec["cohesion_core"]))
        return np.array(spec["gravity"], self.x.dtype) + viscosity - np.einsum("ij,ijk->ik", pull, x_ij)


def wcsph(case: Case, _v: Array) -> Stages:
    p = np.maximum(case.spec["stiffness"] * ((case.rho / case.rho0) ** case.spec["exponent"] - 1), 0)
    yield "pressure", p
    yield "pressure-acceleration", case.pressure_acceleration(p, case.rho)


def pcisph(case: Case, v: Array) -> Stages:
    dim, mass = case.spec["dim"], case.spec["mass"]
    lattice = np.linalg.norm(np.indices([5] * dim) - 2, axis=0) * (mass / case.rho0) ** (1 / dim)
    delta = float(case.rho0**2 / (2 * (case.dt * mass) ** 2 * np.sum(case.slope(lattice) ** 2)))
    yield "delta", np.full(case.n, delta)
    p, a = np.zeros_like(case.rho), np.zeros_like(v)
    for k in range(case.spec["iterations"]):
        r = np.linalg.norm(case.offsets(case.x + case.dt * (v + case.dt * a)), axis=2)
        predicted = (case.w(r) * (case.r < case.h)) @ case.m
        p = np.maximum(p + delta * (predicted - case.rho0), 0)
        a = case.pressure_acceleration(p, np.full_like(p, case.rho0))
        yield f"predicted-density-{k}", predicted
        yield f"pressure-{k}", p
        yield f"pressure-acceleration-{k}", a


def iisph(case: Case, v: Array) -> Stages:
    factor = (case.dt / case.rho) ** 2
    total = case.m_grad.sum(axis=1)
    advected = case.rho + case.dt * case.density_rate(v)
    a_ii = -factor * ((total**2).sum(axis=1) + (case.m_grad[:, : case.n] ** 2).sum(axis=(1, 2)))
    yield "d_ii", -factor[:, None] * total
    yield "advected-density", advected
    yield "a_ii", a_ii
    p = 0.5 * case.old_pressure
    for k in range(case.spec["iterations"] + 1):
        a = case.pressure_acceleration(p, case.rho)
        yield f"pressure-{k}", p
        yield f"pressure-acceleration-{k}", a
        residual = case.rho0 - advected - case.dt**2 * case.density_rate(a)
        p = np.where(a_ii < 0, np.maximum(p + 0.5 * residual / np.where(a_ii < 0, a_ii, 1), 0), 0)


SOLVERS = {"wcsph": wcsph, "pcisph": pcisph, "iisph": iisph}


def step(case: Case) -> dict[str, Array]:
    stages = {
        "neighbours": (case.r[:, : case.n] < case.h).sum(axis=1) - 1,
        "density": case.rho,
        "non-pressure-acceleration": case.non_pressure_acceleration(),
    }
    v = case.v + case.dt * stages["non-pressure-acceleration"]
    stages.update(SOLVERS[case.spec["solver"]](case, v))
    last_pressure_acceleration = list(stages.values())[-1]
    stages["new-velocity"] = v + case.dt * last_pressure_acceleration
    stages["new-position"] = case.x + case.dt * stages["new-velocity"]
    stages["new-density"] = case.w(np.linalg.norm(case.offsets(stages["new-position"]), axis=2)) @ case.m
    return stages


def read_table(path: Path, columns: int) -> Array:
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    return np.array(rows, float).reshape(-1, columns)


def write_table(path: Path, header: str, *columns: Array) -> None:
    table = np.column_stack([np.arange(len(columns[0])), *columns])
    np.savetxt(path, table, fmt="%.17g", delimiter=",", header="id," + header, comments="")


def main(golden: str, answers: str, precision: str = "float64") -> None:
    for manifest in sorted(Path(golden).glob("*/manifest.json")):
        if json.loads(manifest.read_text())["solver"] not in SOLVERS:
            continue
        case = Case(manifest.parent, np.dtype(precision).type)
        folder = Path(answers) / manifest.parent.name
        folder.mkdir(parents=True, exist_ok=True)
        stages = step(case)
        for name, values in stages.items():
            write_table(folder / f"{name}.csv", "value" if values.ndim == 1 else "value_x,value_y,value_z", values)
        write_table(
            folder / "dump.csv",
            "x,y,z,neighbours,density,pressure,pressure_ax,pressure_ay,pressure_az",
            case.x,
            stages["neighbours"],
            case.rho,
            case.old_pressure,
            case.pressure_acceleration(case.old_pressure, case.rho),
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
