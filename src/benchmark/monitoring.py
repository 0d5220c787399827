"""The cases of monitoring: fleets, and records without inputs."""

import csv
import json
import shutil
import sys
import time
from pathlib import Path

import numpy as np
from bench import LAUNCHER, Bench, Run, process, ratio
from scipy import signal
from single_peers import Array

TOWER = np.array([0.5, 0.52, 1.45, 2.1, 2.9, 2.96, 4.2, 5.5, 6.7, 7.9])


def timed(bench: Bench, command: str, source: Path, options: str, java: str = "") -> Run:
    run: Run = bench.hokalman(command, source, options, java)
    print(f"- {source.name}: {run.seconds:.1f} s, {run.gigabytes:.1f} GB", flush=True)
    return run


def write_plants(folder: Path, count: int) -> None:
    """Second-order plants, each a table of 1,000 samples with 2% noise."""
    folder.mkdir()
    rng = np.random.default_rng(0)
    for k in range(count):
        pole = rng.uniform(0.8, 0.95) * np.exp(1j * rng.uniform(0.3, 1.5))
        u = rng.standard_normal(1000)
        y = signal.lfilter([0, 1], np.poly([pole, pole.conjugate()]).real, u)
        y += 0.02 * y.std() * rng.standard_normal(len(y))
        np.savetxt(folder / f"p{k}.csv", np.c_[u, y], "%.6g", ",", header="u,y", comments="")


def plants(bench: Bench) -> None:
    """200 plants as a fleet, beside a shell loop that is timed on every tenth"""
    data, out = bench.folder / "plants", bench.folder / "run"
    if not data.exists():
        write_plants(data, 200)
    fleet = timed(bench, "identify", data, "--each file")
    models = {k: np.load(out / f"members/p{k}/model.npz")["A"] for k in range(0, 200, 10)}
    loop = 0.0
    for k, a in models.items():
        loop += 10 * bench.hokalman("identify", data / f"p{k}.csv", "--no-report").seconds
        np.testing.assert_allclose(np.load(out / "model.npz")["A"], a, atol=1e-9)
    ratio(f"Process, the fleet / a loop of {loop:.0f} s", fleet.seconds / loop)


def motions(rng: np.random.Generator, hertz: Array, count: int) -> Array:
    """Samples x modes at 100 Hz, each with 1% damping and unit variance."""
    poles = np.exp((-0.01 + 1j) * 2 * np.pi * hertz / 100)
    lead = 20_000
    states = [signal.lfilter([1], [1, -p], rng.standard_normal(lead + count)) for p in poles]
    modal = np.stack(states, 1).real[lead:]
    scaled: Array = modal / modal.std(0)
    return scaled


def subspace_poles(y: Array) -> list[Array]:
    """The peer: covariance-driven subspace identification, and a jackknife over 16 blocks.

    It is told the rate, 50 lags and the orders, and neither clusters nor judges its poles.
    """
    y = signal.resample_poly(y - y.mean(0), 1, 4)
    p, size = y.shape[1], (len(y) - 50) // 16
    starts = range(0, 16 * size, size)
    sums = np.array([[y[t + k :][:size].T @ y[t:][:size] for k in range(1, 50)] for t in starts])
    poles = []
    for r in [sums.sum(0), *(sums.sum(0) - sums)]:
        hankel = np.concatenate([np.concatenate(r[i : i + 25], 1) for i in range(25)])
        basis = np.random.default_rng(0).standard_normal((len(hankel), 58))
        for _ in range(3):
            basis = np.linalg.qr(hankel @ (hankel.T @ basis))[0]
        u = basis @ np.linalg.svd(basis.T @ hankel, full_matrices=False)[0][:, :48]
        a = np.linalg.lstsq(u[:-p], u[p:], rcond=None)[0]
        poles += [np.linalg.eig(a[:n, :n])[0] for n in range(12, 49, 2)]
    return poles


def day(bench: Bench) -> None:
    """144 windows of ten minutes, 24 channels at 100 Hz and ten modes; the peer does every tenth"""
    data = bench.folder / "day"
    if not data.exists():
        data.mkdir()
        rng = np.random.default_rng(0)
        shapes = rng.standard_normal((len(TOWER), 24))
        for k in range(144):
            y = motions(rng, TOWER, 60_000) @ shapes
            y += 0.1 * y.std() * rng.standard_normal(y.shape)
            np.save(data / f"w{k}.npy", y.astype(np.float32))
    fleet = timed(bench, "ambient", data, "--each file --sample-rate 100")
    files = [data / f"w{k}.npy" for k in range(0, 144, 10)]
    words = ["env", "OPENBLAS_NUM_THREADS=1", sys.executable, __file__, *files]
    loop = float(process(words).output) * 144 / len(files)
    print(f"- {fleet.summary['tracks']} tracks")
    ratio(f"Process, hokalman / NumPy's loop of {loop:.0f} s on one thread", fleet.seconds / loop)


def members(bench: Bench) -> None:
    """1,000 and 10,000 impulse responses as fleets, in a 1 GB heap"""
    rng = np.random.default_rng(0)
    runs = []
    for count in (1000, 10_000):
        data = bench.folder / f"responses-{count}"
        if not data.exists():
            data.mkdir()
            for k in range(count):
                ringing = 0.9 ** np.arange(60) * np.sin(rng.uniform(0.3, 1.5) * np.arange(60))
                np.save(data / f"r{k}.npy", ringing + 1e-3 * rng.standard_normal(60))
        runs.append(timed(bench, "realize", data, "--each file", "-Xmx1g"))
    ratio("Process, ten times the members", runs[1].seconds / runs[0].seconds)


def wide(bench: Bench) -> None:
    """500 channels for two hours at 100 Hz, with 20 modes and 30% noise, in a 4 GB heap"""
    hertz = np.geomspace(0.5, 12, 20)
    record = bench.folder / "wide.npy"
    if not record.exists():
        rng = np.random.default_rng(0)
        shapes = rng.standard_normal((20, 500)) / np.sqrt(20)
        with record.open("wb") as file:
            header = {"descr": "<f4", "fortran_order": False, "shape": (720_000, 500)}
            np.lib.format.write_array_header_1_0(file, header)
            for part in np.split(motions(rng, hertz, 720_000), 36):
                noise = 0.3 * rng.standard_normal((len(part), 500))
                (part @ shapes + noise).astype("<f4").tofile(file)
    run = timed(bench, "ambient", record, "--sample-rate 100", "-Xmx4g")
    with (bench.folder / "run" / "modes.csv").open() as table:
        found = np.array([float(row["frequency_hz"]) for row in csv.DictReader(table)])
    worst = max(abs(found / each - 1).min() for each in hertz)
    print(f"- {len(found)} modes, the worst {worst:.2%} off; verdict {run.summary['verdict']}")


def write_day(bench: Bench) -> Path:
    """The run of 1 January for one asset, ASSET, with four sensors and four modes."""
    rng = np.random.default_rng(0)
    count, record = 86_400 * 5, bench.folder / "asset.csv"
    # Read at 5 Hz, these modes lie between 0.3 and 1.5 Hz.
    y = motions(rng, np.array([6.0, 13, 21, 30]), count) @ rng.standard_normal((4, 4))
    y += 0.1 * y.std() * rng.standard_normal(y.shape)
    times = np.datetime64("2025-01-01") + np.arange(count) * np.timedelta64(200, "ms")
    warmth = 10 + 5 * np.sin(2 * np.pi * np.arange(count) / count)
    with record.open("w") as file:
        table = csv.writer(file)
        table.writerow(["time", "asset", "temperature", "y1", "y2", "y3", "y4"])
        table.writerows([t, "ASSET", *row] for t, row in zip(times, np.c_[warmth, y].round(4)))
    bench.hokalman("ambient", record, "--each asset --window 600 --covariates temperature")
    return Path(bench.folder, "run")


def write_year(day: Path, folder: Path) -> None:
    """Copies that run's tracks to 100 assets and 365 dates."""
    names = [f"T{k}" for k in range(100)]
    header, rows = (day / "tracks.csv").read_text().split("\n", 1)
    table = header + "\n" + "".join(rows.replace("ASSET", name) for name in names)
    shapes, tracks = (json.loads((day / f"{k}.json").read_text()) for k in ("shapes", "tracks"))
    tracks["assets"] = [tracks["assets"][0] | {"name": name} for name in names]
    for date in map(str, np.arange("2025-01-01", "2026-01-01", dtype="datetime64[D]")):
        run = folder / date
        run.mkdir(parents=True)
        dated = table.replace("2025-01-01", date).replace("_20250101", "_" + date.replace("-", ""))
        (run / "tracks.csv").write_text(dated)
        (run / "shapes.json").write_text(json.dumps([shapes[0] | {"asset": n} for n in names]))
        (run / "tracks.json").write_text(json.dumps(tracks))
        for name in ("summary.json", "fleet.csv", "_SUCCESS"):
            shutil.copy(day / name, run)


def year(bench: Bench) -> None:
    """The trend of 365 runs of 100 assets, with 144 windows a day and four modes, in a 2 GB heap"""
    runs, out = bench.folder / "year", bench.folder / "trend"
    if not runs.exists():
        write_year(write_day(bench), runs)
    run = process([LAUNCHER, "trend", runs, "--out", out, "--overwrite"], "-Xmx2g")
    with (out / "tracks.csv").open("rb") as table:
        rows = sum(1 for _ in table) - 1
        size = table.tell() / 1e9
    print(f"- {rows:,} rows in {size:.1f} GB: {run.seconds:.0f} s, {run.gigabytes:.1f} GB")


if __name__ == "__main__":
    start = time.perf_counter()
    for path in sys.argv[1:]:
        subspace_poles(np.load(path).astype(float))
    print(time.perf_counter() - start)
