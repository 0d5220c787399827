"""Run folders as Python objects."""

from __future__ import annotations

import html
import io
import json
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _folder, _systems
from ._errors import BadInput, HokalmanWarning
from ._systems import Array

# A summary shows this many rows of a table.
_ROWS = 20


def load(path: str | os.PathLike[str]) -> Model | Fleet:
    """The model or the fleet in a run folder, or a model.npz alone. Local ones need only NumPy."""
    result = read(os.fspath(path))
    if not result.passed:
        message = f'The run in {result.path} failed a gate. Its summary["gates"] says which.'
        warnings.warn(message, HokalmanWarning, stacklevel=2)
    return result


def read(path: str) -> Model | Fleet:
    path = _folder.whole(path)
    if path.endswith(".npz") and (_folder.has_scheme(path) or os.path.isfile(path)):
        return Model(path, [], {})
    names = _folder.names(path)
    if "summary.json" not in names:
        raise BadInput(f"{path} has no summary.json. Give the folder of a finished run.")
    summary = json.loads(_folder.read(f"{path}/summary.json"))
    rejected = summary.get("status") == "gate_failed"
    if "_SUCCESS" not in names and (not rejected or "incoming" in _folder.names(f"{path}/_swap")):
        raise BadInput(
            f"The run in {path} is incomplete: it has no _SUCCESS. Run it again, or wait for it."
        )
    return (Model if "model.npz" in names else Fleet)(path, names, summary)


@dataclass(frozen=True, repr=False)
class _Page:
    """An HTML page, which a notebook shows in a frame."""

    text: str

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts" style="width:100%;height:50em;border:0"'
            f' srcdoc="{html.escape(self.text)}"></iframe>'
        )


class Result(os.PathLike[str]):
    """A run folder. It serves wherever its path does, as in `baseline=result`.

    `summary` holds the keys of summary.json.
    """

    def __init__(self, path: str, names: list[str], summary: dict[str, Any]) -> None:
        self.path = path
        self.summary = summary
        # A later run may overwrite the folder, so the files are read at once.
        self._tables = {
            name.removesuffix(".csv"): _folder.read(f"{path}/{name}")
            for name in names
            if name.endswith(".csv")
        }

    @property
    def passed(self) -> bool:
        """Whether every gate passed."""
        return self.summary.get("status") != "gate_failed"

    @property
    def verdict(self) -> str | None:
        """`good`, `check` or `bad`. None for a run that was not judged."""
        return self.summary.get("verdict")

    def table(self, name: str) -> Any:
        """The folder's NAME.csv, as a pandas DataFrame or else as a NumPy record array."""
        if name not in self._tables:
            raise BadInput(f"{self.path} has no {name}.csv. Its tables are {list(self._tables)}.")
        return _folder.table(self._tables[name])

    def report(self) -> _Page:
        """report.html, for a notebook to show."""
        if "report.html" not in _folder.names(self.path):
            raise BadInput(f"{self.path} has no report. Run it alone, and without no_report.")
        return _Page(_folder.read(f"{self.path}/report.html").decode())

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        return f'<pre style="white-space:pre-wrap">{html.escape(repr(self))}</pre>'

    def _lines(self) -> list[str]:
        lines = [f"Verdict: {self.verdict}"] if self.verdict else []
        lines += [f"  {reason}" for reason in self.summary.get("verdict_reasons") or []]
        gates = self.summary.get("gates") or []
        return lines + [f"FAILED: {gate['message']}" for gate in gates if not gate["passed"]]


class Model(Result):
    """x[k+1] = A x[k] + B (u[k] − u_offset), y[k] = C x[k] + D (u[k] − u_offset) + y_offset.

    `arrays` holds every array of model.npz, and each is an attribute too: `A`, `gains`,
    `dead_times`, `continuous_A`, `mode_shapes` and so on.
    """

    def __init__(self, path: str, names: list[str], summary: dict[str, Any]) -> None:
        super().__init__(path, names, summary)
        with np.load(io.BytesIO(_folder.read(f"{path}/model.npz" if names else path))) as stored:
            self.arrays: dict[str, Array] = dict(stored)
        if not {*"ABCD", "dt", "input_names"} <= set(self.arrays):
            raise BadInput(f"{path} is no model of hokalman's. Give a run folder or its model.npz.")

    @property
    def dt(self) -> float:
        """The sample time in seconds, or 1 if none was given."""
        return float(self.arrays["dt"])

    @cached_property
    def modes(self) -> Any:
        """The table of modes."""
        return self.table("modes")

    def to_control(self, continuous: bool = False, pade: int | None = None) -> Any:
        """The model as a python-control `StateSpace`, with its dead times and without its offsets.

        The continuous-time model is that of held inputs. Each of its dead times is a Padé
        approximant of the order `pade`, and an order of 0 leaves them out.
        """
        return _systems.to_control(self._system(continuous), pade)

    def to_scipy(self, continuous: bool = False) -> Any:
        """The model as a `scipy.signal.StateSpace`, which holds dead times only as states of A."""
        return _systems.to_scipy(self._system(continuous))

    def __getattr__(self, name: str) -> Array:
        arrays: dict[str, Array] = vars(self).get("arrays", {})
        if name not in arrays:
            raise AttributeError(f"The model has no {name}. Its arrays: {', '.join(arrays)}.")
        return arrays[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.arrays]

    def _system(self, continuous: bool) -> _systems.System:
        if self.D.size == 0:
            raise BadInput("A model from ambient has no inputs. Use its modes and mode_shapes.")
        if continuous and "continuous_A" not in self.arrays:
            reason = self.summary.get("continuous_reason") or "Its run did not compute one."
            raise BadInput(f"The model has no continuous-time form. {reason}")
        return _systems.System.of(self.arrays, continuous)

    def _lines(self) -> list[str]:
        outputs, inputs = self.D.shape
        lines = [f"Model of order {len(self.A)}: {inputs} in, {outputs} out, dt = {self.dt:g}"]
        lines += super()._lines()
        if self.summary.get("fit") is not None:
            lines.append(f"Fit: {self.summary['fit']:.1f}%")
        elif self.summary.get("markov_error") is not None:
            lines.append(f"Error of the response: {100 * self.summary['markov_error']:.3g}%")
        return lines + _some(self._resonances(), "modes") + _some(self._gains(), "gains")

    def _resonances(self) -> list[str]:
        if "mode_kinds" not in self.arrays or "modes" not in self._tables:
            return []
        unit = self.summary.get("frequency_unit", "Hz")
        return [
            f"Mode: {frequency:.5g} {unit}, damping ratio {damping:.3g}"
            for frequency, damping, pole, kind in zip(
                self.modes["frequency_hz"],
                self.modes["damping_ratio"],
                self.mode_poles,
                self.mode_kinds,
            )
            if kind == "physical" and pole.imag > 0
        ]

    def _gains(self) -> list[str]:
        lines = []
        for i, j in np.argwhere(self.arrays.get("gains", np.zeros((0, 0)))):
            rate, late = self.integration_rates[i, j], self.dead_times[i, j]
            lines.append(
                f"{'Ramp' if rate else 'Gain'}: {self.input_names[j]} to {self.output_names[i]},"
                f" {rate or self.gains[i, j]:.4g}"
                + (f" ± {self.gains_error[i, j]:.2g}" if self.gains_error[i, j] >= 0 else "")
                + (f", dead time {late:.4g}" if late > 0 else "")
            )
        return lines


class Fleet(Result):
    """The models of many assets or windows. `fleet[name]` is a member's `Model`."""

    @cached_property
    def members(self) -> Any:
        """The table of members, with each one's status and verdict."""
        return self.table("fleet")

    @cached_property
    def tracks(self) -> Any:
        """The table of each mode in each member."""
        return self.table("tracks")

    @property
    def alarms(self) -> list[dict[str, Any]]:
        return list(self.summary.get("alarms") or [])

    def __iter__(self) -> Iterator[str]:
        """The members' names."""
        return map(str, self.members["member"])

    def __getitem__(self, name: str) -> Model:
        rows = zip(self.members["member"], self.members["folder"], self.members["message"])
        for member, folder, message in rows:
            if member == name:
                found = read(f"{self.path}/{folder}") if folder else None
                if not isinstance(found, Model):
                    raise BadInput(f"The member {name} has no model. {message}")
                return found
        raise KeyError(f"{name!r} is no member. list(fleet) gives their names, which are text.")

    def _lines(self) -> list[str]:
        counts = [
            f"{self.summary[key]} {key}" for key in ("members", "tracks") if key in self.summary
        ]
        return [f"Fleet: {', '.join(counts)}", *super()._lines()]


def _some(lines: list[str], noun: str) -> list[str]:
    return lines[:_ROWS] + ([f"and {len(lines) - _ROWS} more {noun}"] if lines[_ROWS:] else [])
