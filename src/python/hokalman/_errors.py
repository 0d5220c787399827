"""What the package raises, and warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Fleet, Model


class HokalmanError(Exception):
    """A run failed. Its subclasses are the failures that trying again does not mend."""


class BadInput(HokalmanError, ValueError):
    """The data or the options are at fault. The message says where, and how to mend it."""


class SetupError(HokalmanError):
    """Java, PySpark or the jar is missing or unfit."""


class GateFailed(HokalmanError):
    """A gate failed, such as the verdict or an alarm. `result` is what the run made."""

    def __init__(self, message: str, result: Model | Fleet) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class HokalmanWarning(UserWarning):
    """Something was doubtful in the data or in the model."""
