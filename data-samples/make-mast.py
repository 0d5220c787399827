"""Writes the monitoring samples: a mast in the wind, whose stiffness follows the temperature."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RATE = 8  # Hz
HERTZ = np.array([0.9, 1.7, 2.6])  # at 10 °C
DAMPING = np.array([0.012, 0.01, 0.008])
SHAPES = np.array([[0.3, 0.9, 1.0], [0.7, 0.6, -0.8], [1.0, -0.7, 0.3]])  # sensors by modes
PER_DEGREE = -0.002

rng = np.random.default_rng(1)


def write(name: str, temperature: NDArray[np.float64], stiffness: NDArray[np.float64]) -> None:
    """`stiffness` has a factor on each frequency for each sample."""
    rates = 2 * np.pi * HERTZ / RATE * stiffness * (1 + PER_DEGREE * (temperature[:, None] - 10))
    poles = np.exp(rates * (-DAMPING + 1j * np.sqrt(1 - DAMPING**2)))
    wind = rng.standard_normal((len(poles), 3, 2)) @ [1, 1j] * np.sqrt(1 - abs(poles) ** 2)
    state = rng.standard_normal((3, 2)) @ [1, 1j]
    motion = np.empty(poles.shape)
    for t, (pole, gust) in enumerate(zip(poles, wind)):
        state = pole * state + gust
        motion[t] = state.real
    sway = 20 * motion @ SHAPES.T + 2 * rng.standard_normal(motion.shape)
    np.savetxt(
        Path(__file__).parent / name,
        np.c_[temperature, np.rint(sway) + 0.0],
        fmt=["%.1f"] + 3 * ["%.0f"],
        delimiter=",",
        comments="",
        header="temperature,sway1,sway2,sway3",
    )


hours = np.arange(3600 * RATE) / 3600 / RATE
write("mast-healthy.csv", 10 + 6 * np.sin(2 * np.pi * hours), np.ones((len(hours), 3)))
later = hours[: 1440 * RATE]
cracked = np.where(later[:, None] >= 0.2, [1, 0.98, 1], 1.0)
write("mast-later.csv", 5 + 25 * later, cracked)
