"""Reads the files of a run folder, on the local disk or through Spark."""

from __future__ import annotations

import csv
import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ._spark import Spark

# These hold the user's names, which stay text even if they look like numbers.
_NAMES = {"member", "asset", "folder", "input", "output", "message", "run"}
# A cell that a spreadsheet would run as a formula is stored behind an apostrophe.
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")


def has_scheme(path: str) -> bool:
    return re.match(r"[A-Za-z][\w+.-]*:/", path) is not None


def whole(path: str) -> str:
    """A path that does not depend on the working folder. A local one has no scheme."""
    path = re.sub(r"^file:/+", "/", path)
    return path.rstrip("/") if has_scheme(path) else os.path.abspath(path)


def names(folder: str) -> list[str]:
    """What a folder holds. Empty if it does not exist."""
    if has_scheme(folder):
        return Spark().names(folder)
    return os.listdir(folder) if os.path.isdir(folder) else []


def read(path: str) -> bytes:
    return Spark().read(path) if has_scheme(path) else Path(path).read_bytes()


def table(content: bytes) -> Any:
    """A CSV table as a pandas DataFrame or, without pandas, as a NumPy record array."""
    header, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    columns = {
        _GUARD.sub("", name): _column(name, [row[k] for row in rows])
        for k, name in enumerate(header)
    }
    try:
        import pandas
    except ImportError:
        kinds = np.dtype([(name, column.dtype) for name, column in columns.items()])
        return np.rec.fromarrays(list(columns.values()), dtype=kinds)
    return pandas.DataFrame(columns)


def _column(name: str, cells: list[str]) -> np.ndarray[Any, Any]:
    if name not in _NAMES:
        if set(cells) <= {"true", "false"}:
            return np.array([cell == "true" for cell in cells], bool)
        for kind in (int, float):
            try:
                return np.array([kind(cell or "nan") for cell in cells])
            except ValueError:
                pass
    return np.array([_GUARD.sub("", cell) for cell in cells], str)
