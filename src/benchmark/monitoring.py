"""Times fleets and a wide record: `python monitoring.py FOLDER [plants|scale|wide]...`.

The data are simulated into FOLDER once. See docs/monitoring.md.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy import signal

LAUNCHER = Path(__file__).resolve().parents[2] / "submit" / "hokalman"


def timed(*words: object, heap: str = "4g") -> float:
    start = time.perf_counter()
    subprocess.run(
        [str(LAUNCHER), *map(str, words), "--overwrite", "--quiet"],
        env=dict(os.environ, HOKALMAN_JAVA_OPTS=f"-Xmx{heap}"),
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - start


def make_plants(folder: Path, count: int) -> Path:
    """Second-order plants, each a table of 1,000 samples with 2% noise."""
    if not folder.exists():
        folder.mkdir(parents=True)
        rng = np.random.default_rng(0)
        for k in range(count):
            pole = rng.uniform(0.8, 0.95) * np.exp(1j * rng.uniform(0.3, 1.5))
            u = rng.standard_normal(1000)
            y = signal.lfilter([0, 1], np.poly([pole, pole.conjugate()]).real, u)
            y += 0.02 * y.std() * rng.standard_normal(len(y))
            np.savetxt(folder / f"p{k}.csv", np.c_[u, y], "%.6g", ",", header="u,y", comments="")
    return folder


def plants(home: Path) -> None:
    """200 plants as a fleet, beside a loop that is timed on five of them."""
    data = make_plants(home / "plants", 200)
    fleet = timed("identify", data, "--each", "file", "--out", home / "fleet")
    loop = 0.0
    for k in range(5):
        loop += 40 * timed("identify", data / f"p{k}.csv", "--out", home / "one")
        alone, member = (np.load(home / run / "model.npz") for run in ("one", f"fleet/members/p{k}"))
        np.testing.assert_allclose(member["A"], alone["A"], atol=1e-9)
    print(f"200 plants: {fleet:.1f} s, a loop {loop:.0f} s, ratio {fleet / loop:.3f}")


def scale(home: Path) -> None:
    """1,000 and 10,000 impulse responses in a 1 GB heap."""
    rng = np.random.default_rng(0)
    for count in (1000, 10_000):
        data = home / f"responses-{count}"
        if not data.exists():
            data.mkdir(parents=True)
            for k in range(count):
                ringing = 0.9 ** np.arange(60) * np.sin(rng.uniform(0.3, 1.5) * np.arange(60))
                np.save(data / f"r{k}.npy", ringing + 1e-3 * rng.standard_normal(60))
        seconds = timed("realize", data, "--each", "file", "--out", home / f"run-{count}", heap="1g")
        print(f"{count} responses: {seconds:.1f} s")


def wide(home: Path) -> None:
    """500 channels for two hours at 100 Hz, with 20 modes and 30% noise, in a 4 GB heap."""
    hertz = np.geomspace(0.5, 12, 20)
    record = home / "wide.npy"
    if not record.exists():
        rng = np.random.default_rng(0)
        poles = np.exp((-0.01 + 1j) * 2 * np.pi * hertz / 100)
        modal = np.array([signal.lfilter([1], [1, -p], rng.standard_normal(720_000)).real for p in poles])
        modal /= modal.std(axis=1, keepdims=True)
        shapes = rng.standard_normal((20, 500)) / np.sqrt(20)
        y = np.lib.format.open_memmap(record, "w+", np.float32, (720_000, 500))
        for t in range(0, len(y), 20_000):
            y[t : t + 20_000] = modal[:, t : t + 20_000].T @ shapes + 0.3 * rng.standard_normal((20_000, 500), np.float32)
        y.flush()
    seconds = timed("ambient", record, "--sample-rate", 100, "--out", home / "wide")
    found = np.loadtxt(home / "wide/modes.csv", delimiter=",", skiprows=1, usecols=0)
    verdict = json.loads((home / "wide/summary.json").read_text())["verdict"]
    print(f"500 channels: {seconds:.1f} s, {verdict}, worst frequency off by {abs(found / hertz - 1).max():.2%}")


if __name__ == "__main__":
    cases = {"plants": plants, "scale": scale, "wide": wide}
    for name in sys.argv[2:] or cases:
        cases[name](Path(sys.argv[1]))
