"""Writes one set of particles in each format with meshio and NumPy, and reads a frame of ours.

Usage: write_samples.py FOLDER FRAME
"""

import gzip
import sys
from pathlib import Path

import meshio
import numpy as np

folder = Path(sys.argv[1])

frame = meshio.read(sys.argv[2])
assert frame.points.tolist() == [[1, 2, -2]]
assert frame.point_data["velocity"].tolist() == [[0, 0, 0.5]]
assert frame.point_data["density"].item() == 1000

# Enough for several compressed blocks. Every value is exact in float.
count = 3000
row = np.arange(count)
points = np.stack([row / 8, -row / 4, row % 7], axis=1)
fields = {"id": (5 - row).astype(np.int32), "pressure": 2.0 * row}
cells = [("vertex", row.reshape(-1, 1))]
mesh = meshio.Mesh(points, cells, point_data={"velocity": 2 * points, **fields})

for binary in (False, True):
    for version in ("4.2", "5.1"):
        meshio.vtk.write(folder / f"{version}-{binary}.vtk", mesh, fmt_version=version, binary=binary)
    meshio.ply.write(folder / f"{binary}.ply", meshio.Mesh(points, [], point_data=fields), binary=binary)
meshio.vtu.write(folder / "text.vtu", mesh, binary=False)
for compression in (None, "zlib"):
    for header in ("UInt32", "UInt64"):
        meshio.vtu.write(folder / f"{compression}-{header}.vtu", mesh, compression=compression, header_type=header)

records = np.zeros(count, [("id", "<i2"), ("tag", "U3"), ("pos", ">f4", (3,)), ("p", "<f8")])
records["id"], records["pos"], records["p"] = fields["id"], points, fields["pressure"]
np.save(folder / "records.npy", records)
table = np.column_stack([points, fields["id"], fields["pressure"]])
np.save(folder / "unlabelled-rows.npy", table)
np.save(folder / "unlabelled-columns.npy", np.asfortranarray(table, dtype=np.float32))
np.savetxt(folder / "unlabelled.txt", table)
with gzip.open(folder / "table.txt.gz", "wb") as file:
    np.savetxt(file, table, header="x y z id pressure")
