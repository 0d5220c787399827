"""The benchmark: prints hokalman's times and memory beside its peers', as Markdown.

It needs NumPy, SciPy, PyArrow, h5py, Slycot and scikit-learn, 20 GB of memory and of disk, and an
idle machine.
Measured responses come from the folder that HOKALMAN_DATA names.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import large_plants
import monitoring
import numpy as np
import peers
import races
import reduction
import scale
from bench import HOME, LAUNCHER, PLAIN, Bench, process, ratio


def example(bench, number):
    return bench.generate(f"example{number}", f"--example {number} --noise 0.01") / "markov.npy"


def race(bench, number, order, more):
    source = example(bench, number)
    options = f"--order {order} --power-iterations 2 {PLAIN}"
    ours, fft, sklearn, *rest = bench.in_turn(
        {
            "hokalman": lambda: bench.hokalman("realize", source, options),
            "NumPy with FFT": lambda: bench.peer("fft", source, order, 2),
            "scikit-learn": lambda: bench.peer("sklearn", source, order, 2),
            **more,
            **bench.released("realize", source, options),
        }
    )
    errors = [run.error for run in (ours, fft, sklearn)]
    if max(errors) > 1.05 * min(errors):
        sys.exit(f"The errors differ: {errors}")
    ratio("Realization, NumPy with FFT / hokalman", fft.realize / ours.realize)
    ratio("Realization, scikit-learn / hokalman", sklearn.realize / ours.realize)
    ratio("Process, NumPy with FFT / hokalman", fft.seconds / ours.seconds)
    ratio("Process, scikit-learn / hokalman", sklearn.seconds / ours.seconds)
    ratio("Memory, scikit-learn / hokalman", sklearn.gigabytes / ours.gigabytes)
    return ours, rest


def largest(bench):
    """Example 6 (30,000 x 44,850), q = 2"""
    defaults = {"hokalman, all defaults": lambda: bench.hokalman("realize", example(bench, 6), "")}
    ours, (automatic, *_) = race(bench, 6, 200, defaults)
    ratio("Process, all defaults / hokalman", automatic.seconds / ours.seconds)
    print(f"- The defaults chose order {automatic.summary['order']}")


def medium(bench):
    """Example 4 (12,500 x 19,920), q = 2"""
    race(bench, 4, 100, {})


def dense(bench):
    """The dense kernel on example 6"""
    source = example(bench, 6)

    def options(q):
        return f"--order 200 --kernel dense --power-iterations {q} {PLAIN}"

    def run(q):
        return bench.hokalman("realize", source, options(q), "-Xmx20g")

    rate = float(bench.probe("dgemm").output)
    contenders = {"q = 0": lambda: run(0), "q = 2": lambda: run(2)}
    before = bench.released("realize", source, options(2), "-Xmx20g")
    none, two, *_ = bench.in_turn(contenders | before, repeats=1)
    products = 4 * 2 * 30_000 * 44_850 * 210 / 1e9 / (two.realize - none.realize)
    ratio("dgemm with a task on each core, GFLOP/s", rate)
    ratio("The four more products with their QRs, GFLOP/s", products)
    ratio("Products / dgemm", products / rate)


def sample(bench):
    """The README's sample"""
    source = HOME / "data-samples" / "chain-record.csv"
    ours, empty = bench.in_turn(
        {
            "hokalman": lambda: bench.hokalman("identify", source, "--inputs 2-3 --outputs 4-6"),
            "An empty Spark job": lambda: bench.probe("empty"),
        }
    )
    ratio("Process, hokalman / empty job", ours.seconds / empty.seconds)


def terabyte(bench):
    """A terabyte (300,000 x 449,850), q = 1, in a 16 GB heap"""
    system = "--example 6 --order 500 --horizon 6000 --min-radius 0.998 --radius 0.9999"
    source = bench.generate("terabyte", system) / "markov.npy"
    options = "--order 500 --power-iterations 1 --no-refine"
    races.against_release(bench, "realize", source, options, "-Xmx16g")


def long(bench):
    """One input, one output, order 50, q = 2"""

    options = f"--order 50 --power-iterations 2 {PLAIN}"

    def source(horizon):
        system = f"--order 50 --inputs 1 --outputs 1 --horizon {horizon} --noise 0.01"
        made = bench.generate(f"long{horizon}", f"{system} --min-radius 0.9999 --radius 0.99999")
        return made / "markov.npy"

    def run(horizon, cores):
        return bench.hokalman("realize", source(horizon), options, cores=cores)

    short, two, one, *_ = bench.in_turn(
        {
            "T = 100,000": lambda: run(100_000, 2),
            "T = 1,000,000": lambda: run(1_000_000, 2),
            "T = 1,000,000, one core": lambda: run(1_000_000, 1),
            **bench.released("realize", source(1_000_000), options),
        }
    )
    ratio("Realization, ten times the horizon", two.realize / short.realize)
    ratio("Memory, ten times the horizon", two.gigabytes / short.gigabytes)
    ratio("Realization, one core / two", one.realize / two.realize)


def records(bench):
    """One long record, in a 2 GB heap"""
    columns = "--time time --rollout rollout"

    def made(samples):
        system = f"--order 10 --inputs 4 --outputs 4 --samples {samples} --sensor-noise 1"
        return bench.generate(f"record{samples}", system)

    def job(samples):
        return "identify", made(samples) / "records.parquet", columns, "-Xmx2g"

    def against_truth(run, samples):
        truth = peers.markov(np.load(made(samples) / "model.npz"), 1000)
        run.error = peers.markov_error(np.load(bench.folder / "run" / "model.npz"), truth)
        return run

    few, many = 600_000, 6_000_000
    contenders = {
        "600,000 samples": lambda: against_truth(bench.hokalman(*job(few)), few),
        "6 million samples": lambda: against_truth(bench.hokalman(*job(many)), many),
    }
    for name, before in bench.released(*job(many)).items():
        contenders[name] = lambda start=before: against_truth(start(), many)
    short, full, *_ = bench.in_turn(contenders, repeats=1)
    ratio("Process, ten times the samples", full.seconds / short.seconds)


CASES = [large_plants.plant, large_plants.gigabyte]
CASES += [races.room, races.noisy, races.ringing, races.rollouts, races.head, races.clap]
CASES += [races.mirror, monitoring.plants, monitoring.day, monitoring.members, monitoring.wide]
CASES += [monitoring.year, reduction.models, reduction.order1400]
CASES += [largest, medium, dense, sample, terabyte, long, records, scale.shards, scale.scaling]
ON_REQUEST = [scale.billions]


def main():
    names = {case.__name__: case for case in CASES + ON_REQUEST}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", help=f"some of {', '.join(names)}; all but the last by default"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keeps the generated files for the next run")
    parser.add_argument("--release", type=Path, help="a checkout to compare with")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(names):
        parser.error(f"no such case: {', '.join(unknown)}")
    # The peers get the same OpenBLAS kernels as the launcher asks for.
    cpu = Path("/proc/cpuinfo")
    if cpu.exists() and " avx512vl" in cpu.read_text():
        os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")
    process([LAUNCHER, "--version"])
    if arguments.release:
        process([arguments.release / "submit" / "hokalman", "--version"])
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.folder or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.cases or [case.__name__ for case in CASES]:
            print(f"\n## {names[name].__doc__}", flush=True)
            names[name](Bench(folder, arguments.repeats, arguments.release))


if __name__ == "__main__":
    main()
