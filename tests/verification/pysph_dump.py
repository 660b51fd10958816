"""Writes PySPH's summation density and symmetric pressure acceleration for a jittered block.

Usage: pysph_dump.py cubic|wendland DIM FILE
"""

import sys

import numpy as np
from pysph.base.kernels import CubicSpline, WendlandQuintic
from pysph.base.utils import get_particle_array
from pysph.sph.basic_equations import SummationDensity
from pysph.tools.sph_evaluator import SPHEvaluator

dim, spacing = int(sys.argv[2]), 0.05
kernel = {"cubic": CubicSpline, "wendland": WendlandQuintic}[sys.argv[1]](dim=dim)
random = np.random.default_rng(1)
x = np.zeros((6**dim, 3))
x[:, :dim] = spacing * (np.indices([6] * dim).reshape(dim, -1).T + random.uniform(-0.3, 0.3, (len(x), dim)))
mass, ones = 1000 * spacing**dim, np.ones(len(x))

# PySPH's h is half the support.
fluid = get_particle_array(name="fluid", x=x[:, 0], y=x[:, 1], z=x[:, 2], m=mass * ones, h=spacing * ones)
SPHEvaluator([fluid], [SummationDensity("fluid", ["fluid"])], dim, kernel).evaluate()

pressure = random.uniform(0, 1e4, len(x))
k = pressure / fluid.rho**2
acceleration = np.zeros_like(x)
for i, j in np.ndindex(len(x), len(x)):
    gradient = [0.0, 0.0, 0.0]
    kernel.gradient(x[i] - x[j], np.linalg.norm(x[i] - x[j]), spacing, gradient)
    acceleration[i] -= mass * (k[i] + k[j]) * np.array(gradient)

header = "x y z density pressure pressure_ax pressure_ay pressure_az"
np.savetxt(sys.argv[3], np.column_stack([x, fluid.rho, pressure, acceleration]), header=header)
