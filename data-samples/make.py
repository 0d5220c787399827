"""Writes the samples: three masses in a chain of springs and dampers, fixed at one end."""
from pathlib import Path

import numpy as np
from scipy import signal

MASS = np.diag([2.0, 1.5, 1.0])  # kg
SPRINGS = [12000.0, 8000.0, 5000.0]  # N/m, from the wall outwards
DT = 0.01  # s

k1, k2, k3 = SPRINGS
stiffness = np.array([[k1 + k2, -k2, 0], [-k2, k2 + k3, -k3], [0, -k3, k3]])
damping = 1.2 * MASS + 2e-4 * stiffness
inverse = np.linalg.inv(MASS)
a = np.block([[np.zeros((3, 3)), np.eye(3)], [-inverse @ stiffness, -inverse @ damping]])
b = np.vstack([np.zeros((3, 2)), inverse[:, [0, 2]]])
c = np.hstack([1000 * np.eye(3), np.zeros((3, 3))])  # mm
system = signal.cont2discrete((a, b, c, np.zeros((3, 2))), DT)

rng = np.random.default_rng(1)
here = Path(__file__).parent

force = np.round(10 * rng.standard_normal((2200, 2)), 3)
position = signal.dlsim(system, force)[1] + [0.8, -0.3, 1.5]
position += 0.03 * position.std(axis=0) * rng.standard_normal(position.shape)
np.savetxt(
    here / "chain-record.csv",
    np.c_[DT * np.arange(2000), force[200:], position[200:]],
    fmt=["%.2f"] + 2 * ["%.3f"] + 3 * ["%.4f"],
    delimiter=",",
    comments="",
    header="time_s,force1_N,force3_N,position1_mm,position2_mm,position3_mm",
)

response = signal.dimpulse(system, n=400)[1][1]
response += 0.01 * response.std() * rng.standard_normal(response.shape)
np.savetxt(
    here / "chain-impulse.csv",
    np.c_[DT * np.arange(400), response],
    fmt=["%.2f"] + 3 * ["%.6f"],
    delimiter=",",
    comments="",
    header="time_s,position1_mm,position2_mm,position3_mm",
)

poles = np.sort_complex(np.linalg.eigvals(a))
for pole in sorted(poles[poles.imag > 0], key=abs):
    print(f"{abs(pole) / 2 / np.pi:.4f} Hz, damping ratio {-pole.real / abs(pole):.4f}")
