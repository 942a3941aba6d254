#!/usr/bin/env python3
"""DL-ISTA in plain NumPy. Copy and edit it, then compare it with the built-in method:

    dlista --own 'python3 dl_ista.py'
    dlista compare --own 'python3 dl_ista.py'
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
previous_G, previous_objective, descent_count = G, np.inf, 0
for _ in range(int(task["iterations"].item())):
    A, ws = compute_atoms(d, u)

    # With --momentum, extrapolate the gains, and restart when the objective has risen.
    if task.get("momentum", 0) and history:
        residual = (A @ G if Phi is None else Phi @ A @ G) @ P - Y
        penalty = alpha * np.linalg.norm(G.reshape(len(G), -1, S), axis=2).sum()
        objective = np.linalg.norm(residual) ** 2 / 2 + penalty
        descent_count = 0 if objective > previous_objective else descent_count + 1
        extrapolated = G + descent_count / (descent_count + 3) * (G - previous_G)
        G, previous_G, previous_objective = extrapolated, G, objective

    # 1. A gradient step on the gains, and the soft threshold.
    B = G - mu * A.conj().T @ correlate_residual(A @ G)
    size = np.linalg.norm(B.reshape(len(B), -1, S), axis=2).repeat(S, axis=1)
    G = B * np.maximum(size - alpha * mu, 0) / np.maximum(size, 1e-300)

    # 2. Each atom moves by -delta * slope / curvature, and is clipped to the range.
    phase_gradient = (A.conj() * (correlate_residual(A @ G) @ G.conj().T)).imag
    weight = (abs(G @ P) ** 2).sum(1) / len(x)
    slope = np.array([2 * (w * phase_gradient).sum(0) for w in ws])
    curvature = np.array([2 * (combiner_weight @ w**2) * weight for w in ws])
    move = -delta * slope / np.where(curvature > 0, curvature, np.inf)
    d = d + move[:-1]
    d = d / np.maximum(1, np.linalg.norm(d, axis=0))
    u = np.clip(u + move[-1], 0, 1 / r_min) if has_far_field else 1 / np.clip(1 / u + move[-1], r_min, r_max)

    history.append((G, d[0], d[-1], u))

gains, cos, up, us = (np.stack(part, -1) for part in zip(*history))
# View 2 also plots each "trace_NAME" that you save, with one value per iteration.
with np.errstate(divide="ignore"):
    savemat(sys.argv[2], {"gains": gains, "cos": cos, "up": up, "r": 1 / us,
                          "task_id": task["task_id"],
                          "mu": mu, "delta": delta})  # scalars, or one value per iteration
