"""Puts the jar and the JVM's settings into the package. Maven builds the jar if it is stale."""

import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent
HOME = HERE.parent.parent
JVM = HERE / "hokalman" / "jvm"
BUILD = 'home=$0; source "$home/submit/common.sh"; build_if_stale'

if (HOME / "submit" / "common.sh").exists():
    if subprocess.run(["bash", "-euc", BUILD, HOME]).returncode != 0:
        sys.exit("hokalman's jar could not be built. Mend the error above, or install a wheel.")
    JVM.mkdir(exist_ok=True)
    for name in ("target/hokalman.jar", "conf/jvm.options", "conf/log4j2.properties"):
        shutil.copy(HOME / name, JVM)
elif not (JVM / "hokalman.jar").exists():
    sys.exit("The jar is built from the whole project. Install from src/python in its checkout.")

setup()
