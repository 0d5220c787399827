"""State-space models from measured data, on Apache Spark.

    model = hokalman.identify(frame, inputs="force*", outputs="position*")
    plant = model.to_control()

The package runs hokalman's commands and reads their run folders. Keywords are the commands'
options: `--sample-rate 8` is `sample_rate=8`. `print(hokalman.run("identify", help=True))` lists
them.
"""

from ._commands import ambient, identify, realize, reduce, run, trend
from ._errors import BadInput, GateFailed, HokalmanError, HokalmanWarning, SetupError
from ._results import Fleet, Model, Result, load
from ._spark import jar

__all__ = [
    "BadInput",
    "Fleet",
    "GateFailed",
    "HokalmanError",
    "HokalmanWarning",
    "Model",
    "Result",
    "SetupError",
    "ambient",
    "identify",
    "jar",
    "load",
    "realize",
    "reduce",
    "run",
    "trend",
]
