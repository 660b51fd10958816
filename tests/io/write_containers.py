"""Writes one small run in each layout of HDF5 and NumPy files, and files that must be refused.

Usage: write_containers.py FOLDER

The fluid has five particles in three frames: x = i, y = 10 + frame, z = -i, p = 100 i, vx = 7.
"""

import os
import pickle
import sys
import zipfile
from collections import OrderedDict

import h5py
import numpy as np

os.chdir(sys.argv[1])
i = np.arange(5.0)
frames = np.stack([np.stack([i, 0 * i + 10 + k, -i], 1) for k in range(3)])
last, p, velocity = frames[2], 100 * i, np.tile([7.0, 0, 0], (5, 1))
wall = np.zeros((2, 3))


def columns(x):
    return dict(x=x[..., 0], y=x[..., 1], z=x[..., 2])


def hdf5(name, datasets, **options):
    with h5py.File(name, "w", **options) as file:
        for path, data in datasets.items():
            file[path] = data


def within(group, datasets):
    return {f"{group}/{name}": data for name, data in datasets.items()}


with h5py.File("run-steps.h5part", "w") as file:
    for step, x in zip((0, 9, 10), frames):
        for name, data in dict(columns(x), p=p, vx=velocity[:, 0]).items():
            file.create_dataset(f"Step#{step}/{name}", data=data.astype(">f4"), compression="gzip")
        file[f"Step#{step}"].attrs["TimeValue"] = [step / 10]
rest = dict(pressure=np.stack([p] * 3), velocity=np.stack([velocity] * 3))
hdf5("run-lagrange.h5", within("00000", dict(rest, position=frames, particle_type=0 * i)))
hdf5("run-h5md.h5", {f"particles/all/{n}/value": d for n, d in dict(rest, position=frames).items()})
hdf5("run-steps.vtkhdf", within("VTKHDF", {
    "Points": frames.reshape(-1, 3), "NumberOfPoints": [5, 5, 2, 3],
    "PointData/p": p, "PointData/vel": np.tile(velocity, (3, 1)),
    "Steps/Values": [0, 0.9, 1], "Steps/PointOffsets": [0, 5, 10], "Steps/PartOffsets": [0, 1, 2],
    "Steps/NumberOfParts": [1, 1, 2], "Steps/PointDataOffsets/p": [0, 0, 0]}))
np.savez("run-scalars.npz", **columns(frames), p=p, vx=rest["velocity"][..., 0], t=[0, 0.9, 1])
np.savez_compressed("run-fortran.npz", pos=np.asfortranarray(frames), **rest)

sph = dict(columns(last), p=p, u=velocity[:, 0], v=0 * i, w=0 * i, pid=0 * i, gid=0 * i + 2**32 - 1)
hdf5("one-pysph.hdf5", {**within("particles/fluid/arrays", dict(sph, rho=[], u0=[])),
                        **within("particles/boundary/arrays", columns(wall))})
sets = OrderedDict(boundary=dict(arrays=columns(wall)), fluid=dict(arrays=sph, properties={"x": {"default": 0}}))
np.savez_compressed("one-pysph.npz", version=2, particles=sets, solver_data={"t": np.float64(1)})
for protocol in (2, 4):
    with open(f"one-protocol{protocol}.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(file, dict(descr="|O", fortran_order=False, shape=()))
        pickle.dump(np.array(sets), file, protocol)
hdf5("one-gadget.hdf5", {**within("PartType0", dict(Coordinates=last, Velocities=velocity, Pressures=p)),
                         "PartType1/Coordinates": wall})
hdf5("one-matlab.mat", dict(x=last.T, v=velocity.T, p=p[None]), userblock_size=512)
hdf5("one-jax.h5", dict(r=last, u=velocity, v=0 * velocity, dudt=velocity, p=p))
hdf5("one-grid.vtkhdf", within("VTKHDF", {"Points": last, "PointData/p": p, "PointData/v": velocity}))
records = np.zeros(5, [("r", "f4", 3), ("name", "S4"), ("p", "i2"), ("vx", "f8")])
records["r"], records["p"], records["vx"] = last, p, 7
hdf5("one-records.h5", dict(table=records))
np.savez("one-records.npz", records)
np.savez("lone.npz", last)
np.savez("ordered.npz", np.column_stack([p, last]))

hdf5("other.h5", dict(positions=last, p=p))
p.tofile("other.bin")
hdf5("external-link.h5", dict(positions=h5py.ExternalLink("other.h5", "positions")))
hdf5("soft-link.h5", dict(positions=last, out=h5py.ExternalLink("other.h5", "/"), p=h5py.SoftLink("/out/p")))
with h5py.File("virtual.h5", "w") as file:
    layout = h5py.VirtualLayout((5, 3), "f8")
    layout[:] = h5py.VirtualSource("other.h5", "positions", (5, 3))
    file.create_virtual_dataset("positions", layout)
with h5py.File("external-data.h5", "w") as file:
    file["positions"] = last
    file.create_dataset("p", (5,), "f8", external="other.bin")
with h5py.File("vast.h5", "w") as file:
    file.create_dataset("positions", (10**8, 3), "f8", chunks=(100, 3))
with h5py.File("lzf.h5", "w") as file:
    file.create_dataset("positions", data=np.zeros((999, 3)), compression="lzf")
hdf5("short.h5", dict(positions=last, p=p[:3]))
hdf5("unnamed.h5", dict(a=i, b=i))


class MakesAFolder:
    def __reduce__(self):
        return os.mkdir, ("made-by-pickle",)


np.savez("call.npz", particles=dict(sph, extra=MakesAFolder()))
circle = {}
circle["again"] = circle
np.savez("circle.npz", particles=circle)
for name, member in (("book.xlsx", "xl/workbook.xml"), ("table.zip", "a.csv")):
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr(member, "x,y,z")
