"""The cases of size: parameters in shards, and what Spark's own metrics say of a cluster."""

import json
import shutil
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import peers
from bench import PLAIN, Bench

PARTITIONS = (2, 8, 32)


def in_shards(bench: Bench, source: Path, system: Path, options: str, heap: str) -> None:
    print(f"- The file takes {source.stat().st_size / 1e9:.1f} GB, and the heap is {heap}")
    job = "realize", source, options, f"-Xmx{heap}"
    # This checkout runs last, so that its model is the one left in the folder.
    *_, run = bench.in_turn(bench.released(*job) | {"hokalman": lambda: bench.hokalman(*job)}, 1)
    truth = peers.markov(np.load(system), 200)
    error = peers.markov_error(np.load(bench.folder / "run" / "model.npz"), truth)
    print(f"- Order {run.summary['order']}, {error:.1e} from the true system")


def shards(bench: Bench) -> None:
    """256 outputs, 512 inputs and T = 3,000, every default and the report"""
    made = bench.generate("shards", "--order 40 --outputs 256 --inputs 512 --horizon 3000")
    in_shards(bench, made / "markov.npy", made / "model.npz", "", "2g")


def write_singles(system: Path, horizon: int, target: Path) -> None:
    """A system's Markov parameters in single precision, which halves the disk that they take."""
    model = np.load(system)
    a, state, c, d = (model[name] for name in "ABCD")
    header = {"descr": "<f4", "fortran_order": False, "shape": (horizon, *d.shape)}
    with target.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        d.astype("<f4").tofile(file)
        for _ in range(1, horizon):
            (c @ state).astype("<f4").tofile(file)
            state = a @ state


def billions(bench: Bench) -> None:
    """The same channels with T = 16,400: more than 2^31 numbers. It takes 35 GB of disk"""
    system = "--order 6 --outputs 256 --inputs 512 --horizon 20 --min-radius 0.9995 --radius 0.9999"
    model, source = bench.generate("billions", system) / "model.npz", bench.folder / "billions.npy"
    if not source.exists():
        write_singles(model, 16_400, source)
    options = f"--order 6 --oversampling 2 --power-iterations 0 {PLAIN}"
    in_shards(bench, source, model, options, "6g")


def events(bench: Bench, source: Path, options: str, partitions: int) -> list[dict[str, Any]]:
    """Plans for so many cores, and shuffles as a cluster does, on the cores that there are."""
    logs = bench.folder / "events"
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir()
    settings = ["enabled=true", f"dir={logs}", "compress=false", "rolling.enabled=false"]
    java = " ".join(f"-Dspark.eventLog.{setting}" for setting in settings)
    java += f" -Dspark.default.parallelism={partitions} -Dhokalman.shuffle=true -Xmx20g"
    run = bench.hokalman("realize", source, f"{options} --partitions {partitions} {PLAIN}", java)
    lines = next(logs.glob("local*")).read_text().splitlines()
    return [{"Event": "Run", "Seconds": run.realize}, *map(json.loads, lines)]


def row(log: list[dict[str, Any]]) -> list[str]:
    def having(kind: str) -> list[dict[str, Any]]:
        return [event for event in log if event["Event"] == f"SparkListener{kind}"]

    stages = defaultdict(list)
    for task in having("TaskEnd"):
        stages[task["Stage ID"]].append(task["Task Metrics"])
    tasks = [task for stage in stages.values() for task in stage]
    longest = [max(task["Executor Run Time"] for task in stage) / 1e3 for stage in stages.values()]
    in_jobs = sum(event["Completion Time"] for event in having("JobEnd")) - sum(
        event["Submission Time"] for event in having("JobStart")
    )
    driver = log[0]["Seconds"] - in_jobs / 1e3
    shuffled = sum(task["Shuffle Write Metrics"]["Shuffle Bytes Written"] for task in tasks)
    return [
        f"{len(stages)}",
        f"{sum(task['Executor Run Time'] for task in tasks) / 1e3:.1f}",
        f"{max(longest):.2f}",
        f"{sum(longest):.1f}",
        f"{shuffled / 1e6:,.0f}",
        f"{sum(task['Result Size'] for task in tasks) / 1e6:.0f}",
        f"{driver:.1f} ({driver / (driver + sum(longest)):.0%})",
    ]


def scaling(bench: Bench) -> None:
    """Spark's metrics for example 6 with 5% noise, planned for 2, 8 and 32 cores"""
    source = bench.generate("noisy", "--system paper --example 6 --noise 0.05") / "markov.npy"
    heads = ["Partitions", "Stages", "All tasks (s)", "Longest task (s)"]
    heads += ["Longest of each stage (s)", "Shuffled (MB)", "To the driver (MB)", "Driver (s)"]
    print(f"\n| {' | '.join(heads)} |\n" + "| --- " * len(heads) + "|")
    for count in PARTITIONS:
        log = events(bench, source, "--order 200", count)
        print(f"| {' | '.join([str(count), *row(log)])} |", flush=True)
