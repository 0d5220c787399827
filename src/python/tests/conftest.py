"""The tests run on an installed package: see .ci/python."""

import subprocess
import sys
from pathlib import Path

import pandas
import pytest
from pyspark.sql import SparkSession

HOME = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def home():
    return HOME


@pytest.fixture(scope="session")
def spark():
    """A user's session, which starts without the jar."""
    session = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
        .getOrCreate()
    )
    yield session
    session.stop()


@pytest.fixture(scope="session")
def chain():
    return pandas.read_csv(HOME / "data-samples/chain-record.csv")


@pytest.fixture
def python():
    """Runs code in a new interpreter, in the project's folder, and returns what it prints."""

    def run(code):
        ran = subprocess.run([sys.executable, "-c", code], cwd=HOME, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout

    return run
