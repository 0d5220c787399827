"""Runs hokalman's commands on Spark."""

from __future__ import annotations

import functools
import os
import tempfile
import uuid
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol, cast, overload

from . import _results
from ._arguments import Arguments, is_spark_frame
from ._errors import BadInput, GateFailed, HokalmanError, HokalmanWarning
from ._results import Fleet, Model
from ._spark import Spark

_BAD_INPUT = 2
_GATE_FAILED = 3


class _Modeller(Protocol):
    """A command that makes a fleet if it is given `each` or `window`, and otherwise one model."""

    @overload
    def __call__(self, *data: Any, each: str, **options: Any) -> Fleet:
        """A model for each file, or for each value of a column."""

    @overload
    def __call__(self, *data: Any, window: float, **options: Any) -> Fleet:
        """A model for each stretch of so many seconds."""

    @overload
    def __call__(self, *data: Any, each: None = None, window: None = None, **options: Any) -> Model:
        """One model."""


def _modeller(command: Callable[..., Model | Fleet]) -> _Modeller:
    return cast(_Modeller, command)


@_modeller
def identify(*data: Any, **options: Any) -> Model | Fleet:
    """A model from records of inputs and outputs.

    The records are a Spark DataFrame, pandas frames, paths, or the arrays `u, y` as (samples,
    channels). Each frame, file or pair `(u, y)` in a list is an experiment of its own.
    """
    if len(data) == 2 and all(_is_array(each) for each in data):
        data = ([data],)
    elif len(data) == 1 and isinstance(data[0], tuple) and all(map(_is_array, data[0])):
        data = ([data[0]],)
    return _make("identify", data, options)


@_modeller
def realize(*data: Any, **options: Any) -> Model | Fleet:
    """A model from an impulse, step or frequency response.

    It is an array of (time, outputs, inputs), a dict of arrays, a pandas frame, or paths.
    """
    return _make("realize", data, options)


@_modeller
def ambient(*data: Any, **options: Any) -> Model | Fleet:
    """The modes of a structure from its outputs alone, given as for `identify`."""
    return _make("ambient", data, options)


def reduce(model: str | os.PathLike[str], **options: Any) -> Model:
    """A smaller model, of an `order` or within a `tolerance`, from a `Model` or its path."""
    return cast(Model, _make("reduce", [model], options))


def trend(*runs: Any, **options: Any) -> Fleet:
    """The tracks of many fleets, or of their paths, as one. It serves as a `baseline`."""
    return cast(Fleet, _make("trend", runs, options))


def run(command: str, *data: Any, **options: Any) -> str:
    """Runs any command, such as `simulate`, `compare` or `generate`, and returns its printout."""
    return _call(command, data, options, stacklevel=3)[1]


def _make(command: str, data: Sequence[Any], options: dict[str, Any]) -> Model | Fleet:
    if options.get("dry_run") or options.get("help"):
        raise BadInput(f'That makes no model. Print hokalman.run("{command}", ...) instead.')
    if options.get("out") is None and options.get("config") is None:
        options["out"] = Path(_scratch().name, f"{command}-{uuid.uuid4().hex[:8]}")
    return _results.read(_call(command, data, options, stacklevel=4)[0])


def _call(
    command: str, data: Sequence[Any], options: dict[str, Any], stacklevel: int
) -> tuple[str, str]:
    """Returns the run folder, if there is one, and the printout."""
    spark = Spark()
    data = [item for each in data for item in (each if _is_several(each) else [each])]
    table = [data.pop()._jdf] if len(data) == 1 and is_spark_frame(data[0]) else []
    with tempfile.TemporaryDirectory(prefix="hokalman-") as folder:
        arguments = Arguments(Path(folder), spark.paths_are_local())
        outcome = spark.api().run(
            command, *table, arguments.sources(data) + arguments.options(options)
        )
    message, *doubts = (
        text.replace(folder + os.sep, "") for text in (outcome.message(), *outcome.warnings())
    )
    for doubt in doubts:
        warnings.warn(doubt, HokalmanWarning, stacklevel=stacklevel)
    written = outcome.folder() and spark.qualified(outcome.folder())
    if outcome.code() == _GATE_FAILED:
        raise GateFailed(message, _results.read(written))
    if outcome.code() != 0:
        raise (BadInput if outcome.code() == _BAD_INPUT else HokalmanError)(message)
    return written, outcome.printout()


def _is_array(data: Any) -> bool:
    """Whether this holds numbers alone: a list of them, an array or a pandas Series."""
    if isinstance(data, list):
        return all(isinstance(each, list) or isinstance(each, (int, float)) for each in data)
    return hasattr(data, "__array__") and not hasattr(data, "columns")


def _is_several(data: Any) -> bool:
    return isinstance(data, (list, tuple)) and not _is_array(data)


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """Holds the runs that were given no `out`, until Python exits."""
    return tempfile.TemporaryDirectory(prefix="hokalman-")
