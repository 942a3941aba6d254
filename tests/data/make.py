#!/usr/bin/env python3
"""Writes the files in equivalent_formats/, multi_array/, workspace/, conventions/ and invalid/ with NumPy, SciPy, pandas and h5py.

The results are committed, so that the tests need no Python. Run it from this directory.
"""
from collections.abc import Callable, Iterable
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
from scipy.io import savemat

rng = np.random.default_rng(7)
# Sixty-fourths are exact in single precision and in short decimals.
H = (rng.integers(-99, 99, (13, 2)) + 1j * rng.integers(-99, 99, (13, 2))) / 64
P = np.exp(-2j * np.pi * np.outer(range(2), range(4)) / 4)
Y = H @ P + 0.1 * rng.normal(size=(13, 4))
for folder in ("same", "nested", "workspace", "conventions", "bad"):
    Path(folder).mkdir(exist_ok=True)


def save_mat_7_3(path: str, fill: Callable[[h5py.File], object]) -> None:
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(116) + bytes(8) + b"\0\2IM")


def put(group: h5py.Group, name: str, array: np.ndarray, kind: object = np.bytes_("double"), **options: object) -> h5py.Dataset:
    dataset = group.create_dataset(name, data=array.T, **options)
    if kind:
        dataset.attrs["MATLAB_class"] = kind
    return dataset


def records(array: np.ndarray, real: str = "real", imaginary: str = "imag") -> np.ndarray:
    return np.ascontiguousarray(array).view([(real, "<f8"), (imaginary, "<f8")])


def write(path: str, lines: Iterable[str]) -> None:
    Path(path).write_text("".join(line + "\n" for line in lines))


def rows(separator: str, unit: str = "i", newline: str = "\n") -> str:
    return "".join(separator.join(f"{z.real}{z.imag:+}{unit}" for z in row) + newline for row in H)


savemat("equivalent_formats/v5.mat", {"H": H})
savemat("equivalent_formats/v4.mat", {"H": H}, format="4")
savemat("equivalent_formats/compressed.mat", {"channel": H, "note": "text"}, do_compression=True)
savemat("equivalent_formats/single.mat", {"H": H.astype("c8")})
savemat("equivalent_formats/tiny.mat", {"H": H * 1e-6})
savemat("equivalent_formats/huge.mat", {"H": H * 1e6})
save_mat_7_3("equivalent_formats/v7.3.mat", lambda file: put(file, "H", records(H)))
np.save("equivalent_formats/c-order.npy", H)
np.save("equivalent_formats/fortran.npy", np.asfortranarray(H))
np.save("equivalent_formats/big-endian.npy", H.astype(">c16"))
np.save("equivalent_formats/single.npy", H.astype("c8"))
np.savez("equivalent_formats/stored.npz", H=H)
np.savez_compressed("equivalent_formats/compressed.npz", H)
np.savetxt("equivalent_formats/savetxt.txt", H, header="a comment")
np.savetxt("equivalent_formats/savetxt.csv", H, delimiter=",")
pd.DataFrame(H).to_csv("equivalent_formats/pandas.csv")
pd.DataFrame(H).to_csv("equivalent_formats/pandas-no-index.csv", index=False)
pd.DataFrame(H, columns=["ann", "bob"]).to_csv("equivalent_formats/pandas-named.tsv", sep="\t")
Path("equivalent_formats/writematrix.csv").write_text(rows(","))
Path("equivalent_formats/semicolons.csv").write_bytes(rows(";", newline="\r\n").replace(".", ",").encode("utf-8-sig"))
Path("invalid/utf-16.txt").write_bytes(("user 1\tuser 2\r\n" + rows("\t", newline="\r\n")).encode("utf-16"))
Path("equivalent_formats/empty-rows.csv").write_text("\n" + rows(",", "j", "\n,\n"))

cube = np.zeros((3, 13, 4), complex)
cube[0, :, :2] = H
cells = np.empty((1, 3), object)
cells[0, :] = [H[:4], H[:8], H]
savemat("multi_array/many.mat", {"hest": cube, "H_total": cells, "data": {"H": H}, "rows": H.T})
np.save("multi_array/wide.npy", np.hstack([H, H]))
np.save("multi_array/row.npy", H[:, 0])
np.save("multi_array/real.npy", H.real.astype("f4"))
savemat("multi_array/observed.mat", {"Y": Y, "P": P})
savemat("multi_array/square.mat", {"Y": Y[:, :2], "P": P[:, :2]})

savemat("invalid/nan.mat", {"H": np.where(np.eye(13, 2), np.nan, H)})
np.save("invalid/inf.npy", np.where(np.eye(13, 2), np.inf, H))
savemat("invalid/zeros.mat", {"H": 0 * H})
savemat("invalid/mismatched.mat", {"Y": Y, "P": P[:, :3]})
savemat("invalid/low-rank.mat", {"Y": Y, "P": P[[0, 0]]})
np.save("invalid/objects.npy", np.array([{}, {}]))
with open("invalid/enormous.npy", "wb") as file:
    np.lib.format.write_array_header_1_0(file, {"descr": "<c16", "fortran_order": False, "shape": (10**9, 10**3)})


# Version 7.3 from other writers, and among MATLAB's objects.
def among_objects(file: h5py.File) -> None:
    put(file, "Apple", np.arange(20, dtype="u4").reshape(20, 1), np.bytes_("Fruit")).attrs["MATLAB_object_decode"] = 3
    file.create_group("Callback").attrs["MATLAB_class"] = np.bytes_("function_handle")
    put(file, "channel", records(H), compression="gzip")


def nested(file: h5py.File) -> None:
    store = file.create_group("#refs#")
    references = np.array([[put(store, "a", H[:3]).ref, put(store, "b", H).ref]], h5py.ref_dtype)
    put(file, "cells", references, np.bytes_("cell"))
    file.create_group("many").attrs["MATLAB_class"] = np.bytes_("struct")
    put(file["many"], "H", references, None)
    put(file.create_group("data"), "H", H, "double")
    put(file["data"], "fc", np.full((1, 1), 28e9))


def half_written(file: h5py.File) -> None:
    file.create_dataset("H", (2, 13), complex, chunks=(1, 13))[0] = H[:, 0]


save_mat_7_3("equivalent_formats/h5py-complex.mat", lambda file: put(file, "H", H))
save_mat_7_3("equivalent_formats/h5py-string.mat", lambda file: put(file, "H", records(H), "double"))
save_mat_7_3("equivalent_formats/h5py-bare.mat", lambda file: put(file, "H", H.astype(">c8"), None))
save_mat_7_3("equivalent_formats/among-objects.mat", among_objects)
save_mat_7_3("multi_array/many-7.3.mat", nested)
save_mat_7_3("invalid/half-written.mat", half_written)
save_mat_7_3("invalid/lzf.mat", lambda file: put(file, "H", np.tile(H, (9, 1)), compression="lzf"))
save_mat_7_3("invalid/only-objects.mat", lambda file: put(file, "H", np.ones((20, 1), "u4"), np.bytes_("table")))

# Real and imaginary parts, and tables with names.
parts = [",".join(map(repr, row)) for row in H.view(float).tolist()]
pairs = [" ".join(f"({z.real},{z.imag})" for z in row) for row in H.tolist()]
entries = pd.DataFrame([(k + 1, m + 1, H[m, k].imag, H[m, k].real) for m in range(13) for k in range(2)], columns=["user", "antenna", "im", "re"])
np.savetxt("equivalent_formats/parts-with-j.csv", H, fmt="%g,%+gj,%g,%+gj".replace("g", ".9g"))
write("equivalent_formats/units-row.csv", ["re1,im1,re2,im2", "V,V,V,V", *parts])
write("equivalent_formats/hr-hi.csv", ["h1r,h1i,h2r,h2i", *parts])
write("equivalent_formats/long.csv", ["antenna,user,h", *(f"{m},{k},{H[m, k]}" for m in range(13) for k in range(2))])
entries.sample(frac=1, random_state=1).to_csv("equivalent_formats/long-shuffled.csv", index=False)
pd.DataFrame(H.T, columns=[f"ant{m}" for m in range(13)]).sort_index(axis=1).to_csv("equivalent_formats/antennas-across.csv")
write("equivalent_formats/cpp.txt", pairs)
write("equivalent_formats/octave.mat", ["# name: note", "# type: string", "# elements: 1", "# length: 9", "# name: H", "",
                          "# name: H", "# type: complex matrix", "# rows: 13", "# columns: 2", *pairs])
np.save("equivalent_formats/records.npy", records(H, "I", "Q"))
savemat("equivalent_formats/parts-two-arrays.mat", {"H_imag": H.imag, "H_real": H.real})
savemat("equivalent_formats/parts-in-struct.mat", {"H": {"re": H.real, "im": H.imag}})
savemat("multi_array/unnamed-parts.mat", {"A": H.real, "B": H.imag})
savemat("multi_array/subcarriers.mat", {"H": np.stack([H * 1j**s for s in range(20)], -1)})
write("multi_array/unnamed-parts.csv", parts)

# Workspaces.
savemat("equivalent_formats/workspace.mat", {"H": H, "P": 10.0, "L": 1000.0, "W": 2e7, "Y": np.arange(5.0), "fc": 28.0,
                               "spacing": "half", "positions": np.ones((2, 3)), "path_r": 3.0})
np.savez("equivalent_formats/extra-member.npz", H=H, log=np.zeros(3, [("pulse_shape", "f8"), ("descr", "f8")]), deep=np.zeros((1,) * 9))
W = np.exp(2j * np.pi * rng.random((8, 13))) / np.sqrt(13)
savemat("workspace/carrier.mat", {"H": H, "fc": 28e9})
savemat("workspace/noise.mat", {"Y": Y, "P": P, "noise": 0.01})
savemat("workspace/in-struct.mat", {"rx": {"Y": Y, "P": P}, "gain": np.arange(3.0)})
savemat("workspace/parts.mat", {"Yr": Y.real, "Yi": Y.imag, "P": P})
savemat("workspace/combiner.mat", {"Y": W @ Y, "P": P, "W": W})
savemat("invalid/no-combiner.mat", {"Y": W @ Y, "P": P, "H": H})
savemat("invalid/positions.mat", {"H": H, "positions": np.arange(12.0), "wavelength": 2.0})
write("invalid/lfs-pointer.mat", ["version https://git-lfs.github.com/spec/v1", "oid sha256:" + 64 * "0", "size 1208"])
savemat("workspace/strangers.mat", {"Y": Y, "P": P, "H": H, "rho": 0.5, "W": np.fft.fft(np.eye(13)) / np.sqrt(13)})
savemat("workspace/with-truth.mat", {"Y": Y, "P": P, "H": H})
savemat("invalid/turned-pilots.mat", {"Y": Y, "P": P.T, "H": H})

# Other groups' conventions, on a 5x4 panel with a wavelength of 1 cm and one path for each user.
draw = np.random.default_rng(11)
panel = 0.005 * (np.mgrid[:4, :5][::-1].reshape(2, -1).T - [2, 1.5])
sources = np.array([[0.012, -0.02, 0.04], [-0.03, 0.01, 0.05]])
ranges = np.linalg.norm(sources, axis=1)
near = np.exp(-200j * np.pi * np.linalg.norm(np.c_[panel, np.zeros(20)][:, None] - sources, axis=2))
mixer = np.exp(2j * np.pi * draw.random((20, 20))) / np.sqrt(20)
hiss = 0.01 * draw.normal(size=(20, 8)).view(complex)
site = {"positions": panel, "wavelength": 0.01, "L": 1}
paths = {"path_cos": sources[:, 0] / ranges, "path_up": sources[:, 1] / ranges, "path_r": ranges}
mixed = {"Y": mixer @ near @ P + hiss, "P": P, "H": near, **site}
crossed = {**site, **paths, "positions": panel.repeat(2, 0)}
for name, variables in {
    "usual": {"H": near, **site, **paths},
    "other-sign": {"H": near.conj(), **site, **paths},
    "mirrored": {"H": near[::-1], **site, **paths},
    "far": {"H": near, **site, **paths, "wavelength": 0.001, "positions": panel / 10},
    "by-columns": {"H": near.reshape(4, 5, 2).swapaxes(0, 1).reshape(20, 2)},
    "square-phi": {**mixed, "Phi": mixer},
    "square-w": {**mixed, "W": mixer},
    "despread": {"Z": mixer[:12] @ near + hiss[:12, :2], "Phi": mixer[:12], "sigma2": 2e-4, "H": near, **site},
    "polarised": {"H": np.stack([near, 0.5 * near[:, ::-1]], 1).reshape(40, 2), **crossed},
    "too-loud": {"Y": 3 * near @ P + hiss, "P": P, "H": near, **site},
    "position_mm": {"position_mm": 1000 * panel},
}.items():
    savemat(f"conventions/{name}.mat", variables)
