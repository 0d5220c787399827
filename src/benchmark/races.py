"""The cases whose singular values have no clean gap: noise, measurements and rollouts."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import peers
import single_peers
from bench import PLAIN, Bench, Run, process, ratio
from single_peers import Array

BLOCKS = (4, 5, 6)

# An error within this factor of that with the most blocks counts as converged.
SAME_ERROR = 1.01


def measured(name: str) -> Path | None:
    path = Path(os.environ.get("HOKALMAN_DATA", ""), name)
    if not path.exists():
        print(f"Skipped: HOKALMAN_DATA has no {name}")
        return None
    return path


def error_of(model: Path, truth: Array) -> float:
    return float(peers.markov_error(np.load(model), truth))


def single_peer(bench: Bench, truth: Array, *words: object) -> Run:
    out = bench.folder / "peer.npz"
    run: Run = process([sys.executable, single_peers.__file__, *words, out])
    run.realize, run.error = float(run.output), error_of(out, truth)
    return run


def against_krylov(bench: Bench, source: Path, order: int, truth: Array, java: list[str]) -> None:
    """Races hokalman, once with each of these JVM options, against a few counts of blocks."""

    def ours(options: str) -> Run:
        run: Run = bench.hokalman("realize", source, f"--order {order} {PLAIN}", options)
        run.error = error_of(bench.folder / "run" / "model.npz", truth)
        return run

    theirs = partial(single_peer, bench, truth, "krylov", source, order)
    contenders: dict[str, Callable[[], Run]] = {
        f"hokalman {options}": partial(ours, options) for options in java
    }
    contenders |= {f"NumPy, {blocks} blocks": partial(theirs, blocks) for blocks in BLOCKS}
    runs = bench.in_turn(contenders)
    horizon, outputs, inputs = truth.shape
    sizes = f"{horizon},{outputs},{inputs},{order + single_peers.OVERSAMPLING}"
    products, peak = map(float, bench.probe(f"products,{sizes}").output.split())
    ratio("Products, GFLOP/s", products)
    ratio("Products / gemm", products / peak)
    for blocks, peer in zip(BLOCKS, runs[len(java) :]):
        for options, run in zip(java, runs):
            ratio(f"Realization, hokalman {options} / {blocks} blocks", run.realize / peer.realize)
        ratio(f"Error, hokalman / {blocks} blocks", runs[0].error / peer.error)
        if peer.error <= SAME_ERROR * runs[-1].error:
            print(f"- {blocks} blocks are the fewest that reach the converged error")
            break


def room(bench: Bench) -> None:
    """The measured room (64,000 x 3,998), order 300"""
    from scipy.io import wavfile

    files = [measured(f"impulse/rir_source_{source}.wav") for source in (1, 2)]
    if all(files):
        response = np.stack([wavfile.read(file)[1][:4000] / 32768 for file in files], 2)
        np.save(bench.folder / "room.npy", response)
        against_krylov(bench, bench.folder / "room.npy", 300, response, [""])
        against_release(bench, "realize", bench.folder / "room.npy", "--order 300")


def with_noise(bench: Bench, made: Path) -> None:
    truth = peers.markov(np.load(made / "model.npz"), 600)
    against_krylov(bench, made / "markov.npy", 200, truth, ["", "-Dhokalman.shuffle=true"])


def noisy(bench: Bench) -> None:
    """Example 6 with 5% noise, order 200; errors are against the true system"""
    with_noise(bench, bench.generate("noisy", "--system paper --example 6 --noise 0.05"))


def ringing(bench: Bench) -> None:
    """The same with a lightly damped system"""
    with_noise(bench, bench.generate("ringing", "--example 6 --noise 0.05"))


def rollouts(bench: Bench) -> None:
    """Example 6 from 750 rollouts: the estimate's time, and the model's error against the truth"""
    noise = "--process-noise 1 --sensor-noise 0.5 --input-deviation 10"
    made = bench.generate("rollouts", f"--system paper --example 6 --rollouts 750 {noise}")
    truth = peers.markov(np.load(made / "model.npz"), 600)
    arrays, model = bench.folder / "rollouts.npz", bench.folder / "run" / "model.npz"
    if not arrays.exists():
        save_arrays(made / "records.parquet", arrays)

    def ours() -> Run:
        paper = "--estimator ols --initial-state zero --offsets none --horizon 600 --order 200"
        options = f"--time time --rollout rollout {paper} {PLAIN}"
        run: Run = bench.hokalman("identify", made / "records.parquet", options, "-Xmx12g")
        run.realize, run.error = run.summary["seconds"]["estimate"], error_of(model, truth)
        return run

    def theirs() -> Run:
        out = bench.folder / "peer.npy"
        run: Run = process([sys.executable, single_peers.__file__, "rollouts", arrays, 1e-4, out])
        bench.hokalman("realize", out, f"--order 200 {PLAIN}")
        run.realize, run.error = float(run.output), error_of(model, truth)
        return run

    run, peer = bench.in_turn({"hokalman": ours, "NumPy": theirs}, 1, "Estimate")
    ratio("Estimate, hokalman / NumPy", run.realize / peer.realize)
    ratio("Error, hokalman / NumPy", run.error / peer.error)


def save_arrays(parquet: Path, target: Path) -> None:
    from pyarrow.parquet import read_table

    table = read_table(parquet).sort_by([("rollout", "ascending"), ("time", "ascending")])

    def signals(letter: str) -> Array:
        names = [name for name in table.column_names if name.startswith(letter)]
        return np.stack([table[name].to_numpy().reshape(-1, 600).T for name in names], 1)

    np.savez(target, u=signals("u"), y=signals("y"))


def against_release(
    bench: Bench,
    command: str,
    source: Path,
    options: str,
    java: str = "",
    scored: Callable[[Callable[[], Run]], Run] = lambda start: start(),
) -> None:
    """One run of this checkout, and one of the checkout that --release names, if any."""
    contenders = {"hokalman": partial(bench.hokalman, command, source, options, java)}
    contenders |= bench.released(command, source, options, java)
    runs = bench.in_turn({name: partial(scored, start) for name, start in contenders.items()}, 1)
    print(f"- Order: {', '.join(str(run.summary['order']) for run in runs)}")
    if bench.release:
        ratio("Process, the release / hokalman", runs[1].seconds / runs[0].seconds)


def head(bench: Bench) -> None:
    """The KEMAR dummy head (512 x 181,050), at order 200 and with every default"""
    import h5py

    if source := measured("impulse/MIT_KEMAR_normal_pinna.sofa"):
        response = h5py.File(source)["Data.IR"][:].transpose(2, 1, 0)
        np.save(bench.folder / "head.npy", response)
        theirs = partial(single_peer, bench, response, "balanced", bench.folder / "head.npy")
        for options in ("--order 200", ""):
            ours = partial(bench.hokalman, "realize", source, options)
            order = ours().summary["order"]
            bench.in_turn({f"hokalman, order {order}": ours, "NumPy": partial(theirs, order)})


def clap(bench: Bench) -> None:
    """A clap in a seminar room (22,050 x 22,049), every default"""
    if source := measured("impulse/rir_clap.wav"):
        against_release(bench, "realize", source, "")


def realizations(path: Path) -> Array:
    """Of samples x channels x realizations x periods, as realizations x samples x channels."""
    values = np.load(path)
    joined: Array = values.transpose(2, 3, 0, 1).reshape(values.shape[2], -1, values.shape[1])
    return joined


def mirror(bench: Bench) -> None:
    """A steering mirror's records, every default; errors are on its test data, in steady state"""
    from scipy.signal import dlsim

    names = [f"records/{signal}_100mV_{use}.npy" for use in ("train", "test") for signal in "uy"]
    files = [path for name in names if (path := measured(name))]
    if len(files) < len(names):
        return
    u, y, test_u, test_y = map(realizations, files)
    source = bench.folder / "mirror.npz"
    np.savez(source, u=u, y=y, dt=1 / 6400)

    def tested(start: Callable[[], Run]) -> Run:
        run = start()
        model = np.load(bench.folder / "run" / "model.npz")
        errors = []
        for inputs, outputs in zip(test_u, test_y):
            twice = np.r_[inputs, inputs] - model["u_offset"].ravel()
            simulated = dlsim((*(model[name] for name in "ABCD"), 1), twice)[1][len(inputs) :]
            missed = simulated + model["y_offset"].ravel() - outputs
            errors.append(np.sqrt(np.mean(missed**2, 0)) / outputs.std(0))
        run.error = float(np.mean(errors))
        return run

    against_release(bench, "identify", source, "", scored=tested)
