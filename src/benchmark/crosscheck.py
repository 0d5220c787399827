"""Checks hokalman's answers against LAPACK, SLICOT, python-control and Octave.

It needs python-control with Slycot, and `octave` with its control package on the PATH.
HOKALMAN_DATA names the folder of public measurements. What is absent is skipped, saying so.
"""

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import control
import numpy as np
import peers
import scipy.io
import scipy.signal
from bench import HOME, LAUNCHER, Bench, process


def check(name, value, limit):
    print(f"{name}: {value:.3g} (at most {limit:g})", flush=True)
    if not value <= limit:
        sys.exit(f"{name} is over its limit")


def system(path):
    saved = np.load(path)
    return control.ss(*(saved[name] for name in "ABCD"), 1)


def h2(plant):
    reach = control.dlyap(plant.A, plant.B @ plant.B.T, method="slycot")
    return np.sqrt(np.trace(plant.C @ reach @ plant.C.T + plant.D @ plant.D.T))


def exact_svd(bench):
    source = bench.generate("noisy", "--order 12 --horizon 151 --noise 0.05") / "markov.npy"
    bench.hokalman("realize", source, "--order 12 --svd exact --no-refine")
    expected = peers.markov(peers.lapack(np.load(source), 12, 0), 151)
    error = peers.markov_error(np.load(bench.folder / "run/model.npz"), expected)
    check("--svd exact against NumPy", error, 1e-8)


def norms(bench):
    for radius in (0.9, 0.995, 0.99999):
        made = [
            bench.generate(f"{radius}-{seed}", f"--radius {radius} --seed {seed} --decades 1")
            for seed in (0, 1)
        ]
        files = [folder / "model.npz" for folder in made]
        for file, angle in zip(files, (1.0, 1.00001)):
            saved = dict(np.load(file))
            cos, sin = radius * np.cos(angle), radius * np.sin(angle)
            saved["A"][-2:, -2:] = [[cos, sin], [-sin, cos]]
            np.savez(file, **saved)
        ours = json.loads(process([LAUNCHER, "compare", *files, "--json"]).output)
        first, second = map(system, files)
        peak = control.linfnorm(first - second, 1e-12)[0] / control.linfnorm(second, 1e-12)[0]
        energy = h2(first - second) / h2(second)
        name = f"against SLICOT, damping {-np.log(radius):.0e}"
        check(f"H-infinity {name}", abs(ours["hinf_error"] / peak - 1), 1e-6)
        check(f"H2 {name}", abs(ours["h2_error"] / energy - 1), 1e-6)


def space_station(bench):
    file = Path(os.environ.get("HOKALMAN_DATA", "")) / "models" / "iss.mat"
    if not file.exists():
        print("Skipping the space station: HOKALMAN_DATA has no models/iss.mat")
        return
    saved = scipy.io.loadmat(file)
    plant = (*(saved[name].toarray() for name in "ABC"), np.zeros((3, 3)))
    held = dict(zip("ABCD", scipy.signal.cont2discrete(plant, 0.04)))
    np.save(bench.folder / "iss.npy", peers.markov(held, 2000))
    run = bench.hokalman("realize", bench.folder / "iss.npy", "--order 60 --dt 0.04")
    check("The space station's Markov error", run.error, 1.5e-3)


def documented_lines(bench):
    """Runs the code of docs/results.md as it stands."""
    record = HOME / "data-samples" / "chain-record.csv"
    bench.hokalman("identify", record, "--inputs 2-3 --outputs 4-6")
    run = bench.folder / "run"
    expected = {}
    for name, more in (("y", []), ("predicted", ["--steps-ahead", "1"])):
        out = bench.folder / f"{name}.csv"
        process([LAUNCHER, "simulate", run, record, "--initial-state", "zero", "--out", out, *more])
        expected[name] = np.loadtxt(out, delimiter=",", skiprows=1)[:, 1:]
    manual = (HOME / "docs/results.md").read_text()
    python, matlab = (
        re.findall(f"```{language}\n(.*?)```", manual, re.DOTALL)
        for language in ("python", "matlab")
    )
    os.chdir(run)
    table = np.loadtxt(record, delimiter=",", skiprows=1)
    names, octave = {}, "pkg load control;\n"
    for name, lines, script in zip(expected, python, matlab):
        names.update(u=table[:, 1:3], y=table[:, 3:])
        exec(lines, names)
        check(f"python-control's {name}", np.abs(names[name] - expected[name]).max(), 1e-9)
        if not shutil.which("octave"):
            print("Skipping Octave: it is not on the PATH")
            continue
        octave += f"t = dlmread('{record}', ',', 1, 1); u = t(:, 1:2); y = t(:, 3:5);\n{script}"
        process(["octave", "--eval", octave + f"save('-v7', 'out.mat', '{name}');"])
        found = scipy.io.loadmat("out.mat")[name]
        check(f"Octave's {name}", np.abs(found - expected[name]).max(), 1e-9)


def continuous_lines(bench):
    """Runs the manual's lines for continuous time, on lags whose dead times do not split."""
    gains, lags, late = np.array([[[2, -1], [0.5, 3]], [[10, 16], [6, 24]], [[2, 6], [9, 3]]])
    rng = np.random.default_rng(0)
    u, y = np.repeat(rng.standard_normal((300, 2)), 8, axis=0), rng.normal(0, 1e-3, (2400, 2))
    for i, j in np.ndindex(2, 2):
        top, bottom, _ = scipy.signal.cont2discrete(([gains[i, j]], [lags[i, j], 1]), 1)
        y[:, i] += scipy.signal.lfilter(np.r_[np.zeros(int(late[i, j])), top[0]], bottom, u[:, j])
    np.savez(bench.folder / "lags.npz", u=u, y=y, dt=1)
    bench.hokalman("identify", bench.folder / "lags.npz", "")
    os.chdir(bench.folder / "run")
    w = np.array([0.01, 0.1, 1])
    truth = np.dstack([gains / (lags * s + 1) * np.exp(-late * s) for s in 1j * w])
    section = (HOME / "docs/results.md").read_text().split("## In continuous time")[1]
    python, matlab = re.findall("```\\w+\n(.*?)```", section, re.DOTALL)[:2]
    names = {"control": control, "np": np, "m": np.load("model.npz"), "w": w}
    exec(python, names)
    check("python-control's continuous response", np.abs(names["response"] / truth - 1).max(), 1e-3)
    if not shutil.which("octave"):
        print("Skipping Octave: it is not on the PATH")
        return
    start = f"pkg load control; m = load('model.mat'); w = {w};\n"
    process(["octave", "--eval", f"{start}{matlab}save('-v7', 'out.mat', 'response');"])
    found = scipy.io.loadmat("out.mat")["response"]
    check("Octave's continuous response", np.abs(found / truth - 1).max(), 1e-3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for each in (exact_svd, norms, space_station, documented_lines, continuous_lines):
            each(Bench(Path(scratch), 1, None))
