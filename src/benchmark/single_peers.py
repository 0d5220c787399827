"""The fastest NumPy that we found for level spectra, short responses and rollouts.

Usage: single_peers.py krylov MARKOV.npy ORDER BLOCKS MODEL.npz
       single_peers.py balanced MARKOV.npy ORDER MODEL.npz
       single_peers.py rollouts RECORDS.npz TOLERANCE MARKOV.npy
Prints the seconds from arrays in memory to the result.
"""

import sys
import time
from typing import Any, TypeAlias

import numpy as np
import scipy.fft
import scipy.linalg as la
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
OVERSAMPLING = 10


def krylov(g: Array, order: int, blocks: int) -> dict[str, Array]:
    """Block Lanczos on the narrow side of the Hankel matrix, with no tall QR."""
    if g.shape[2] > g.shape[1]:
        dual = krylov(g.transpose(0, 2, 1), order, blocks)
        return {"A": dual["A"].T, "B": dual["C"].T, "C": dual["B"].T, "D": dual["D"].T}
    horizon, outputs, inputs = g.shape
    t1 = (horizon + 1) // 2
    t2 = horizon - 1 - t1
    size = scipy.fft.next_fast_len(horizon - 1, real=True)
    spectrum = scipy.fft.rfft(g[1:].astype(np.float32), size, axis=0, workers=-1)
    transposed = np.ascontiguousarray(spectrum.transpose(0, 2, 1))

    def times(factor: Array, x: Array, rows: int, shift: int = 0) -> Array:
        stack = x.astype(np.float32).reshape(-1, factor.shape[2], x.shape[1])
        x = scipy.fft.rfft(stack, size, axis=0, workers=-1)
        y: Array = scipy.fft.irfft(factor @ np.conj(x, out=x), size, axis=0, workers=-1)
        return y[shift : shift + rows].reshape(-1, x.shape[2])

    shape = (inputs * t2, order + OVERSAMPLING)
    block: Array = np.random.default_rng(0).standard_normal(shape, np.float32)
    basis, images = block[:, :0], []
    for _ in range(blocks):
        for _ in range(2):
            outside = block - basis @ (basis.T @ block)
            block = la.qr(outside, mode="economic", check_finite=False)[0]
        basis = np.hstack([basis, block])
        block = times(transposed, times(spectrum, block, t1), t2)
        images.append(block)
    squares, vectors = la.eigh((basis.T @ np.hstack(images)).astype(float))
    values = np.sqrt(squares[: -order - 1 : -1])
    v = basis @ vectors[:, : -order - 1 : -1].astype(np.float32)
    u, root = times(spectrum, v, t1) / values, np.sqrt(values)
    a = (u / root).T @ times(spectrum, v / root, t1, 1)
    return {"A": a, "B": (v[:inputs] * root).T, "C": u[:outputs] * root, "D": g[0]}


def balanced(g: Array, order: int) -> dict[str, Array]:
    """The balanced truncation of a response that is zero after its end, with few outputs."""
    outputs, inputs = g.shape[1:]
    stacked = g[1:].reshape(-1, inputs)
    gram = stacked @ stacked.T
    for row in range(len(gram) - 2 * outputs, -1, -outputs):
        gram[row : row + outputs, :-outputs] += gram[row + outputs : row + 2 * outputs, outputs:]
    u = la.eigh(gram)[1][:, -order:]
    return {"A": u[:-outputs].T @ u[outputs:], "B": u.T @ stacked, "C": u[:outputs], "D": g[0]}


def rollout_least_squares(u: Array, y: Array, tolerance: float) -> Array:
    """Conjugate gradients for white inputs from rest. u and y are (time, channels, rollouts)."""
    horizon = len(u)
    size = scipy.fft.next_fast_len(2 * horizon - 1, real=True)

    def forward(x: Array) -> Array:
        return np.asarray(scipy.fft.rfft(np.asarray(x, np.float32), size, axis=0, workers=-1))

    def back(x: Array) -> Array:
        return np.asarray(scipy.fft.irfft(x, size, axis=0, workers=-1)[:horizon])

    inputs = forward(u)
    adjoint = np.ascontiguousarray(inputs.conj().transpose(0, 2, 1))
    weight = (1 / np.arange(horizon, 0, -1, dtype=np.float32))[:, None, None]
    residual = back(forward(y) @ adjoint)
    g, direction = np.zeros(residual.shape), weight * residual
    first = energy = np.sum(residual * direction, dtype=float)
    while energy > tolerance**2 * first:
        image = back(forward(back(forward(direction) @ inputs)) @ adjoint)
        step = np.float32(energy / np.sum(direction * image, dtype=float))
        g += step * direction
        residual -= step * image
        before, energy = energy, np.sum(residual * weight * residual, dtype=float)
        direction = weight * residual + np.float32(energy / before) * direction
    return g


def main(name: str, source: str, *rest: str) -> None:
    loaded = np.load(source)
    if name != "rollouts":
        sizes = [int(word) for word in rest[:-1]]
        start = time.perf_counter()
        model: dict[str, Any] = (
            krylov(loaded, *sizes) if name == "krylov" else balanced(loaded, *sizes)
        )
        print(time.perf_counter() - start)
        np.savez(rest[-1], **model)
    else:
        u, y = loaded["u"], loaded["y"]
        start = time.perf_counter()
        g = rollout_least_squares(u, y, float(rest[0]))
        print(time.perf_counter() - start)
        np.save(rest[1], g)


if __name__ == "__main__":
    main(*sys.argv[1:])
