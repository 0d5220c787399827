"""Ho-Kalman in NumPy, three ways.

Usage: peers.py lapack|sklearn|fft MARKOV.npy ORDER POWER_ITERATIONS MODEL.npz
Prints the seconds from Markov parameters in memory to A, B, C, D.
"""

import importlib
import sys
import time

import numpy as np
import scipy.fft
import scipy.linalg as la

OVERSAMPLING = 10


def split(g):
    block_rows = (len(g) + 1) // 2
    return block_rows, len(g) - 1 - block_rows


def hankel(g):
    (t1, t2), (_, p, m) = split(g), g.shape
    wide = np.ascontiguousarray(g[1:].transpose(1, 0, 2)).reshape(p, -1)
    h = np.empty((t1 * p, (t2 + 1) * m))
    for i in range(t1):
        h[i * p : (i + 1) * p] = wide[:, i * m : (i + t2 + 1) * m]
    return h


def model(g, u, s, vt, shifted_times):
    _, p, m = g.shape
    root = np.sqrt(s)
    a = (u / root).T @ shifted_times(vt.T / root)
    return {"A": a, "B": root[:, None] * vt[:, :m], "C": u[:p] * root, "D": g[0]}


def lapack(g, n, _):
    """The deterministic algorithm."""
    h, m = hankel(g), g.shape[2]
    u, s, vt = la.svd(h[:, :-m], full_matrices=False)
    return model(g, u[:, :n], s[:n], vt[:n], lambda x: h[:, m:] @ x)


def scikit_learn(g, n, q):
    """As the paper did it."""
    from sklearn.utils.extmath import randomized_svd

    h, m = hankel(g), g.shape[2]
    factors = randomized_svd(
        h[:, :-m], n, n_oversamples=OVERSAMPLING, n_iter=q, random_state=0, transpose=False
    )
    return model(g, *factors, lambda x: h[:, m:] @ x)


def fft(g, n, q):
    """The algorithm of the fft kernel, with no stored Hankel matrix."""
    (t1, t2), m = split(g), g.shape[2]
    size = scipy.fft.next_fast_len(len(g) - 1, real=True)
    spectrum = scipy.fft.rfft(g[1:], size, axis=0, workers=-1)
    transposed = spectrum.transpose(0, 2, 1)

    def times(blocks, x, rows, shift=0):
        x = scipy.fft.rfft(x.reshape(-1, blocks.shape[2], x.shape[1]), size, axis=0, workers=-1)
        y = scipy.fft.irfft(blocks @ np.conj(x, out=x), size, axis=0, workers=-1)
        return y[shift : shift + rows].reshape(-1, x.shape[2])

    def orthonormal(y):
        return la.qr(y, mode="economic", check_finite=False)[0]

    sketch = np.random.default_rng(0).standard_normal((m * t2, n + OVERSAMPLING))
    basis = orthonormal(times(spectrum, sketch, t1))
    for _ in range(q):
        basis = orthonormal(times(spectrum, orthonormal(times(transposed, basis, t2)), t1))
    v, s, wt = la.svd(times(transposed, basis, t2), full_matrices=False, check_finite=False)
    return model(g, basis @ wt[:n].T, s[:n], v[:, :n].T, lambda x: times(spectrum, x, t1, 1))


def markov(found, horizon):
    a, reached, c, d = (found[name] for name in "ABCD")
    g = np.empty((horizon, *d.shape))
    g[0] = d
    for t in range(1, horizon):
        g[t], reached = c @ reached, a @ reached
    return g


def markov_error(found, g):
    return la.norm(markov(found, len(g)) - g) / la.norm(g)


if __name__ == "__main__":
    name, source, order, iterations, target = sys.argv[1:]
    if name == "sklearn":
        importlib.import_module("sklearn.utils.extmath")  # Start-up, not realization.
    method = {"lapack": lapack, "sklearn": scikit_learn, "fft": fft}[name]
    parameters = np.load(source)
    start = time.perf_counter()
    result = method(parameters, int(order), int(iterations))
    print(time.perf_counter() - start)
    np.savez(target, dt=1.0, **result)
