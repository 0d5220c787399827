"""`reduce` beside SLICOT's balanced truncation, AB09AD."""

import time
from pathlib import Path

import numpy as np
import scipy.linalg as la
from bench import Bench
from races import measured
from single_peers import Array

System = tuple[Array, Array, Array]


def h2(a: Array, b: Array, c: Array) -> float:
    """By doubling the Gramian's factor, since a Lyapunov solver would lose half the digits."""
    while la.norm(a) > 1e-8:
        b = la.qr(np.hstack([b, a @ b]).T, mode="r")[0][: len(a)].T
        a = a @ a
    return float(la.norm(c @ b))


def h2_error(small: System, full: System) -> float:
    a, b, c = zip(full, small)
    return h2(la.block_diag(*a), np.vstack(b), np.hstack([c[0], -c[1]])) / h2(*full)


def load(path: Path) -> System:
    model = np.load(path)
    return model["A"], model["B"], model["C"]


def race(bench: Bench, source: Path, order: int) -> None:
    from slycot import ab09ad

    a, b, c = full = load(source)
    run = bench.hokalman("reduce", source, f"--order {order} --require-verdict bad")
    ours = h2_error(load(bench.folder / "run" / "model.npz"), full)
    start = time.perf_counter()
    small = ab09ad("D", "B", "N", len(a), b.shape[1], len(c), a, b, c, nr=order)[1:4]
    seconds, theirs = time.perf_counter() - start, h2_error(small, full)
    print(
        f"- {len(a)} states to {order}: H2 error {ours:.3g}, {ours / theirs:.4f} of SLICOT's."
        f" The process takes {run.seconds:.1f} s, and SLICOT's call {seconds:.1f} s",
        flush=True,
    )


def models(bench: Bench) -> None:
    """SLICOT's iss, beam and building, cut to a tenth and to a quarter"""
    from scipy.io import loadmat
    from scipy.signal import cont2discrete
    from scipy.sparse import csr_array

    for name in ("iss", "beam", "building"):
        if path := measured(f"models/{name}.mat"):
            a, b, c = (csr_array(loadmat(path)[key], dtype=float).toarray() for key in "ABC")
            dt = 1 / np.abs(la.eigvals(a)).max()
            a, b, c, d, _ = cont2discrete((a, b, c, np.zeros((len(c), b.shape[1]))), dt)
            np.savez(bench.folder / "full.npz", A=a, B=b, C=c, D=d, dt=dt)
            for share in (10, 4):
                race(bench, bench.folder / "full.npz", round(len(a) / share))


def order1400(bench: Bench) -> None:
    """A random system of 1,400 states, cut to a tenth"""
    race(bench, bench.generate("order1400", "--order 1400") / "model.npz", 140)
