"""What works, and what is said, where Spark, Java or a library is absent."""

import re
import shutil

import pytest

import hokalman

STORED = "src/test/resources/stored"
NUMPY_ALONE = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "pyspark", "scipy", "control"]))
"""
REFUSED = """
import hokalman
try:
    hokalman.identify("absent.csv")
except hokalman.SetupError as failure:
    print(failure)
"""


def test_the_readme_starts_its_own_spark(home, python):
    lines = re.search("```python\n(.*?)```", (home / "README.md").read_text(), re.DOTALL)[1]
    printed = python(lines + "print(plant.nstates, model.summary['blas'])")
    assert printed.splitlines()[-1].startswith("6 OpenBLAS")


def test_every_stored_format_loads_with_numpy_alone(python):
    code = f"""
import hokalman
for name in ("format-1", "format-2"):
    model = hokalman.load("{STORED}/" + name + "/run")
    assert model.A.shape[0] == model.summary["order"] and model.modes["frequency_hz"][0] > 0
    print(model, hokalman.load(model.path + "/model.npz"))
fleet = hokalman.load("{STORED}/fleet-1-assets/run")
print(fleet, fleet["left 1"], list(map(str, fleet.members["member"])))
"""
    assert "['left 1', 'right']" in python(NUMPY_ALONE + code)


def test_what_is_missing_is_named_with_its_cure(python, monkeypatch, tmp_path):
    assert "pip install pyspark" in python(NUMPY_ALONE + REFUSED)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert "Install a JDK" in python(REFUSED)
    monkeypatch.setattr("hokalman._spark._JVM", tmp_path)
    with pytest.raises(hokalman.SetupError, match="pip install"):
        hokalman.jar()


def test_an_unfinished_run_is_refused(home, tmp_path):
    shutil.copytree(home / STORED / "format-2/run", tmp_path / "run")
    (tmp_path / "run/_SUCCESS").unlink()
    with pytest.raises(hokalman.BadInput, match="incomplete"):
        hokalman.load(tmp_path / "run")
