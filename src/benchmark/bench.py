"""Runs hokalman and its peers in fresh processes, and measures them."""

import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import peers

HOME = Path(__file__).resolve().parents[2]
LAUNCHER = HOME / "submit" / "hokalman"
PLAIN = "--no-refine --no-report"


@dataclass
class Run:
    """One process. Its realization is from Markov parameters in memory to A, B, C, D."""

    seconds: float
    gigabytes: float
    output: str
    realize: float = float("nan")
    error: float = float("nan")
    summary: dict = field(default_factory=dict)


def process(command, java_options="", cores=None):
    """A child's peak memory starts at its parent's, so a fresh and small process starts it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as parent:
        return parent.submit(run_child, command, java_options, cores).result()


def run_child(command, java_options, cores):
    environment = dict(os.environ, HOKALMAN_JAVA_OPTS=java_options)
    pin = (lambda: os.sched_setaffinity(0, range(cores))) if cores else None
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        child = subprocess.Popen(
            [str(word) for word in command], stdout=out, stderr=err, env=environment, preexec_fn=pin
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{err.read()}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, peak / 1e9, out.read())


def ratio(name, value):
    print(f"- {name}: {value:.2f}", flush=True)


class Bench:
    def __init__(self, folder, repeats, release):
        self.release = release
        self.folder = folder
        self.repeats = repeats

    def generate(self, name, options):
        out = self.folder / name
        if not (out / "_SUCCESS").exists():
            process([LAUNCHER, "generate", "--out", out, *options.split()])
        return out

    def hokalman(self, command, source, options, java_options="", cores=None, launcher=LAUNCHER):
        out = self.folder / "run"
        words = [launcher, command, source, "--out", out, "--overwrite", *options.split()]
        run = process(words, java_options, cores)
        run.summary = json.loads((out / "summary.json").read_text())
        run.realize = run.summary["seconds"]["realize"]
        run.error = run.summary.get("markov_error") or float("nan")
        return run

    def released(self, command, source, options, java_options=""):
        """The same run by the checkout that --release names, as contenders: one or none."""
        if not self.release:
            return {}
        launcher = self.release / "submit" / "hokalman"
        run = partial(self.hokalman, command, source, options, java_options, launcher=launcher)
        return {"The release": run}

    def peer(self, name, source, order, iterations):
        out = self.folder / "peer.npz"
        run = process([sys.executable, peers.__file__, name, source, order, iterations, out])
        run.realize = float(run.output)
        run.error = peers.markov_error(np.load(out), np.load(source))
        return run

    def probe(self, name):
        """Runs Probe.java through the launcher, so with the same JVM options and class archive."""
        jars = f"{HOME}/target/hokalman.jar:{(HOME / 'target/spark.classpath').read_text()}"
        if not (self.folder / "hokalman").exists():
            source = HOME / "src/test/java/hokalman/benchmark/Probe.java"
            process(["javac", "-proc:none", "-cp", jars, "-d", self.folder, source])
        main = f"-Dprobe={name} -cp {jars}:{self.folder} hokalman.benchmark.Probe"
        return process([LAUNCHER], main)

    def in_turn(self, contenders, repeats=None, phase="Realization"):
        """Runs each contender once, then again, and prints and returns their medians."""
        rounds = [
            [start() for start in contenders.values()] for _ in range(repeats or self.repeats)
        ]
        print(f"\n| | {phase} (s) | Process (s) | Range (s) | Peak memory (GB) | Markov error |")
        print("| --- | --- | --- | --- | --- | --- |")
        medians = []
        for name, runs in zip(contenders, zip(*rounds)):
            middle = Run(0, 0, runs[-1].output, summary=runs[-1].summary)
            for measure in ("seconds", "gigabytes", "realize", "error"):
                setattr(middle, measure, statistics.median(getattr(run, measure) for run in runs))
            times = [run.seconds for run in runs]
            row = (
                f"| {name} | {middle.realize:.2f} | {middle.seconds:.2f} "
                f"| {min(times):.1f}-{max(times):.1f} "
                f"| {middle.gigabytes:.2f} | {middle.error:.3g} |"
            )
            print(row.replace("| nan ", "| "), flush=True)
            medians.append(middle)
        print()
        return medians
