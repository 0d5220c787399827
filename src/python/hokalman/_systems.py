"""Hands a model to python-control and SciPy."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from ._errors import BadInput, SetupError

Array = npt.NDArray[Any]


@dataclass(frozen=True)
class System:
    """A, B, C and D, and the dead times that they leave out.

    In continuous time, dt is 0 and dead times are in seconds. Otherwise they are in samples.
    """

    matrices: list[Array]
    dt: float
    input_delays: Array
    output_delays: Array
    pair_delays: Array
    inputs: list[str]
    outputs: list[str]

    @staticmethod
    def of(arrays: Mapping[str, Array], continuous: bool) -> System:
        prefix = "continuous_" if continuous else ""
        p, m = arrays["D"].shape
        return System(
            [arrays[prefix + name] for name in "ABCD"],
            0 if continuous else float(arrays["dt"]),
            arrays.get(prefix + "input_delays", np.zeros(m)),
            arrays.get(prefix + "output_delays", np.zeros(p)),
            arrays.get(prefix + "pair_delays", np.zeros((p, m))),
            [str(name) for name in arrays["input_names"]],
            [str(name) for name in arrays["output_names"]],
        )

    def is_delayed(self) -> bool:
        return any(each.any() for each in (self.input_delays, self.output_delays, self.pair_delays))


def to_scipy(system: System) -> Any:
    if system.is_delayed():
        raise BadInput(
            "SciPy cannot hold this model's dead times. Use to_control, or take the matrices and"
            " the delays from the model's arrays."
        )
    timing = {"dt": system.dt} if system.dt else {}
    return _module("scipy.signal").StateSpace(*system.matrices, **timing)


def to_control(system: System, pade: int | None) -> Any:
    control = _module("control")
    plant = control.ss(*system.matrices, system.dt)
    if system.is_delayed() and (system.dt or pade != 0):
        if not system.dt and pade is None:
            raise BadInput(
                "The model has dead times, which python-control can only approximate. Give an"
                " order such as pade=4, or pade=0 to leave them out."
            )
        plant = _delayed(control, plant, system, pade or 0)
    # python-control takes no dot in a signal's name, and no name twice.
    labels = {
        side: [name.replace(".", "_") for name in names]
        for side, names in (("inputs", system.inputs), ("outputs", system.outputs))
    }
    return control.ss(
        plant, **{side: all for side, all in labels.items() if len(set(all)) == len(all)}
    )


def _delayed(control: Any, plant: Any, system: System, pade: int) -> Any:
    unit = control.ss(control.tf(*control.pade(1, pade)))

    def delay(time: float) -> Any:
        if time == 0:
            return control.ss([], [], [], 1, system.dt)
        if system.dt:
            n = int(time)
            return control.ss(np.eye(n, n, -1), np.eye(n, 1), np.eye(1, n, n - 1), 0, system.dt)
        return control.ss(unit.A / time, unit.B / time, unit.C, unit.D)

    def delays(times: Array) -> Any:
        return control.append(*map(delay, times))

    if system.pair_delays.any():
        # Each output gets the states that it depends on, behind delays of its own.
        rows = []
        for c, d, times in zip(plant.C, plant.D, system.pair_delays):
            own = c != 0
            while (more := plant.A[own].any(axis=0) & ~own).any():
                own |= more
            row = control.ss(plant.A[own][:, own], plant.B[own], c[None, own], d[None])
            rows.append(row * delays(times * (plant.B[own].any(axis=0) | (d != 0))))
        plant = control.append(*rows) * np.tile(np.eye(plant.ninputs), (len(rows), 1))
    return delays(system.output_delays) * plant * delays(system.input_delays)


def _module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.split(".")[0]
        raise SetupError(f"{package} is missing. Install it: pip install {package}") from None
