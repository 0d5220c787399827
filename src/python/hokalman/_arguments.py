"""Turns data and keywords into the words of a command line."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import BadInput
from ._folder import has_scheme

_PATHS = {"out", "baseline", "baseline_latest", "validation", "known", "config", "status_file"}
_RANGES = {"band", "rows"}


def is_spark_frame(data: object) -> bool:
    return any(kind.__module__.startswith("pyspark.sql") for kind in type(data).__mro__)


class Arguments:
    """Data in memory is written to files in `folder`, so that the usual readers check it.

    `local` says whether Spark takes a path without a scheme for one on the driver's disk.
    """

    def __init__(self, folder: Path, local: bool) -> None:
        self._folder = folder
        self._local = local

    def sources(self, data: Sequence[Any]) -> list[str]:
        """A path for each item. Several frames are named 1, 2, …, as a fleet's members are."""
        if len(data) == 1:
            return [self._path(data[0], "data")]
        return [self._path(each, str(k + 1)) for k, each in enumerate(data)]

    def options(self, options: Mapping[str, Any]) -> list[str]:
        words = []
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            if isinstance(value, (bool, np.bool_)):
                words.append(flag if value else f"{flag}=false")
            elif value is not None:
                words.append(f"{flag}={self._text(name, value)}")
        return words

    def _text(self, name: str, value: Any) -> str:
        if name in _PATHS or isinstance(value, os.PathLike):
            return self._path(value, name)
        if isinstance(value, str) or not np.iterable(value):
            return str(value)
        if name in _RANGES:
            return ":".join("" if end is None else str(end) for end in value)
        return ",".join(_quoted(str(each)) for each in value)

    def _path(self, data: Any, name: str) -> str:
        if not isinstance(data, (str, os.PathLike)):
            data = self._write(data, self._folder / name)
        path: str = os.fspath(data)
        if has_scheme(path) or (isinstance(data, str) and not self._local):
            return path
        # The JVM's working folder does not follow Python's.
        return ("" if self._local else "file:") + os.path.abspath(path)

    def _write(self, data: Any, stem: Path) -> Path:
        if is_spark_frame(data):
            raise BadInput(
                "A Spark DataFrame must be the only data of identify or ambient. Join several with"
                " unionByName, and give rollout= the column that tells them apart."
            )
        if hasattr(data, "to_csv"):
            _write_frame(data, stem.with_suffix(".csv"))
            return stem.with_suffix(".csv")
        if isinstance(data, tuple) and len(data) == 2:
            data = dict(zip("uy", data))
        if isinstance(data, Mapping):
            arrays: dict[str, Any] = {name: _array(each) for name, each in data.items()}
            np.savez(stem.with_suffix(".npz"), **arrays)
            return stem.with_suffix(".npz")
        np.save(stem.with_suffix(".npy"), _array(data))
        return stem.with_suffix(".npy")


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name


def _array(data: Any) -> np.ndarray[Any, Any]:
    # A masked value must arrive as a hole, and not as the number beneath the mask.
    array = data.astype(float).filled(np.nan) if np.ma.is_masked(data) else np.asarray(data)
    if array.dtype.kind not in "biufcU":
        raise BadInput(
            f"A {type(data).__name__} of {array.dtype} is no data. Give a DataFrame, arrays of"
            " numbers, or paths."
        )
    return array


def _write_frame(data: Any, path: Path) -> None:
    import pandas

    if hasattr(type(data), "to_spark"):
        raise BadInput("Give a pandas-on-Spark frame as frame.to_spark().")
    frame = pandas.DataFrame(data)
    if not all(isinstance(name, str) for name in frame.columns):
        raise BadInput(
            "The frame's columns need names that are text, since numbers count columns from 1."
            " Give frame.add_prefix('c'), or arrays."
        )
    if frame.index.names != [None]:
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    elif frame.index.dtype.kind in "mMf" and "time" not in frame.columns:
        frame = frame.reset_index(names="time")
    spans = frame.select_dtypes("timedelta")
    frame = frame.assign(**{name: spans[name].dt.total_seconds() for name in spans})
    frame.to_csv(path, index=False)
