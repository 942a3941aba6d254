#!/usr/bin/env python3
"""An exercise: implement DL-ISTA's two half-steps. These commands display and check the result:

    dlista --own 'python3 exercise.py'
    dlista compare --own 'python3 exercise.py'
"""
import gc
import os
import random
import sys

import numpy as np
from scipy.io import loadmat, savemat

sys.dont_write_bytecode = True  # a cached module can hide an edit made within the same second
loaded_modules: list[object] = []


def fork_for_each_task(fifo_path: str) -> None:
    """Returns in a new child process for each task, so that no state carries over."""
    random_state = random.getstate()
    sys.stdout.flush()
    # Freezing halves a child's time to exit. Modules that are still referenced then have their
    # globals cleared, which closes their files.
    loaded_modules.extend(sys.modules.values())
    gc.freeze()
    while child_pid := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child_pid, 0)[1])
        if status != 0:
            os._exit(status if status > 0 else 128 - status)
        with open(fifo_path, "rb") as fifo:
            if not fifo.read(1):
                os._exit(0)
    random.setstate(random_state)  # which fork() reseeds


# The imports above run once. Import your own modules, and start threads or a GPU, below this call.
if "DLISTA_NEXT" in os.environ:
    fork_for_each_task(os.environ.pop("DLISTA_NEXT"))

task = loadmat(sys.argv[1])
alpha, mu, delta, wavelength, r_min, r_max = (
    task[name].item() for name in ("alpha", "mu", "delta", "wavelength", "r_min", "r_max"))
x = task["positions"]  # M x 1 for a line, M x 2 for a plane
Phi = task.get("Phi")  # the combiner, or None
S = task["Y"][0, 0].size  # subcarriers become additional columns
Y, P = task["Y"].reshape(len(task["Y"]), -1), np.kron(task["P"], np.eye(S))
combiner_weight = np.ones(len(x)) if Phi is None else (abs(Phi) ** 2).sum(0)
has_far_field = np.isinf(r_max)  # if true, atoms move in u = 1/r; otherwise in r
kappa, xx = 2 * np.pi / wavelength, (x**2).sum(1, keepdims=True)


def compute_atoms(d: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """Returns the atoms A, and for each coordinate the real w with dA = j w A."""
    xd = x @ d
    s = np.sqrt(1 - 2 * xd * u + xx * u**2)
    A = np.exp(-1j * kappa * (xx * u - 2 * xd) / (1 + s)) / np.sqrt(len(x))
    w_u = -kappa * np.maximum(xx - xd**2, 0) / (s * (s + 1 - xd * u))
    return A, [kappa * axis[:, None] / s for axis in x.T] + [w_u if has_far_field else -w_u * u**2]


def correlate_residual(H: np.ndarray) -> np.ndarray:
    """Returns Phi^H R P^H, where R = Phi H P - Y."""
    RP = ((H if Phi is None else Phi @ H) @ P - Y) @ P.conj().T
    return RP if Phi is None else Phi.conj().T @ RP


d = np.vstack([task[name].T for name in ("start_cos", "start_up") if name in task])
u = 1 / task["start_r"][:, 0]
G = np.zeros((len(u), len(P)), complex)
history: list[tuple[np.ndarray, ...]] = []
for _ in range(int(task["iterations"].item())):
    A, ws = compute_atoms(d, u)

    # 1. Exercise: a gradient step on G with mu, and the soft threshold at alpha * mu.
    #    The gradient is A^H correlate_residual(A G).

    # 2. Exercise: move each atom's d and r = 1/u by -delta * slope / curvature, and clip them.
    #    With J = (j w A) G P for one atom, slope = 2 Re<J, R> and curvature = 2 |J|^2.
    #    Assign new arrays to G, d and u: in-place changes would also modify `history`.

    history.append((G, d[0], d[-1], u))

gains, cos, up, us = (np.stack(part, -1) for part in zip(*history))
with np.errstate(divide="ignore"):
    savemat(sys.argv[2], {"gains": gains, "cos": cos, "up": up, "r": 1 / us,
                          "task_id": task["task_id"]})
