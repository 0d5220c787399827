import os
import re
from importlib import metadata

import control
import numpy as np
import pandas
import pytest
from scipy import signal

import hokalman

CHAIN = {"inputs": "force*", "outputs": "position*"}

pytestmark = pytest.mark.usefixtures("spark")


def lag(u, gain, seconds, late, dt):
    """A first-order lag with held inputs, behind a dead time of `late` samples."""
    pole = np.exp(-dt / seconds)
    return signal.lfilter(np.r_[np.zeros(late + 1), gain * (1 - pole)], [1, -pole], u)


@pytest.fixture(scope="module")
def model(spark, chain):
    return hokalman.identify(chain, **CHAIN)


def test_a_pandas_frame_gives_a_system_that_simulates_the_records(model, chain):
    u, y = chain.filter(like="force").to_numpy(), chain.filter(like="position").to_numpy()
    plant = model.to_control()
    simulated = control.forced_response(plant, U=(u - model.u_offset).T).outputs.T + model.y_offset

    assert (model.verdict, model.dt, plant.input_labels) == ("good", 0.01, list(chain)[1:3])
    assert np.linalg.norm((simulated - y)[1000:]) < 0.1 * np.linalg.norm(y[1000:])
    assert model.to_scipy().dt == 0.01
    assert model.summary["version"] == metadata.version("hokalman")
    assert f"{model.modes['frequency_hz'][0]:.5g} Hz" in model._repr_html_()
    assert "&lt;svg" in model.report()._repr_html_()


def test_a_spark_frame_in_any_order_gives_the_same_model(spark, chain, model):
    frame = spark.createDataFrame(chain.sample(frac=1, random_state=0))
    other = hokalman.identify(frame, **CHAIN, baseline=model, no_report=True)

    np.testing.assert_allclose(other.gains, model.gains, rtol=1e-6)
    assert other.summary["drift"] is not None
    assert spark.range(3).count() == 3


def test_a_reduced_model_keeps_the_strongest_modes_and_states_its_error(model):
    with pytest.warns(hokalman.HokalmanWarning, match="too few"):
        small = hokalman.reduce(model, order=4)

    plant = model.to_control()
    error = control.norm(plant - small.to_control()) / control.norm(plant)
    assert small.summary["markov_error"] == pytest.approx(error, rel=0.05)
    assert f"{100 * small.summary['markov_error']:.3g}%" in repr(small)
    np.testing.assert_allclose(small.modes["frequency_hz"], model.modes["frequency_hz"][:2], 1e-3)
    assert small.to_control(continuous=True).nstates == 4


def test_the_continuous_model_has_each_pairs_lag_and_dead_time():
    rng = np.random.default_rng(0)
    u = np.repeat(rng.standard_normal((150, 2)), 8, axis=0)
    gains, lags, late = [[2, -1], [0.5, 3]], np.array([[10, 16], [6, 24]]), [[2, 6], [9, 3]]
    y = [sum(lag(u[:, j], gains[i][j], lags[i, j], late[i][j], 2) for j in (0, 1)) for i in (0, 1)]
    found = hokalman.identify(u, np.transpose(y) + 0.003 * rng.standard_normal(u.shape), dt=2)

    np.testing.assert_array_equal(found.continuous_pair_delays, 2 * np.array(late))
    s = 0.1j
    truth = gains / (lags * s + 1) * np.exp(-2 * s * np.array(late))
    np.testing.assert_allclose(found.to_control(continuous=True, pade=4)(s), truth, rtol=0.01)
    z = np.exp(2 * s)
    sampled = control.c2d(found.to_control(continuous=True, pade=0), 2)
    np.testing.assert_allclose(sampled(z) / z ** np.array(late), found.to_control()(z), rtol=1e-10)
    with pytest.raises(hokalman.BadInput, match="pade=4"):
        found.to_control(continuous=True)
    with pytest.raises(hokalman.BadInput, match="dead times"):
        found.to_scipy(continuous=True)


def test_dead_times_that_were_split_off_return_to_the_system(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    response = lag(np.eye(200)[0], 2, 5, 40, 1)
    found = hokalman.realize(response, delays="split", out="run")

    assert found.path == str(tmp_path / "run")
    assert len(found.A) == 1
    pulse = control.forced_response(found.to_control(), U=np.eye(200)[0]).outputs
    np.testing.assert_allclose(pulse, response, atol=1e-10)


def test_an_index_of_dates_is_the_clock_and_a_column_names_the_members():
    rng = np.random.default_rng(1)
    u = rng.standard_normal(300)
    times = pandas.date_range("2026-01-31", periods=300, freq="250ms", tz="Europe/Berlin")
    frame = pandas.concat(
        pandas.DataFrame({"pump": name, "valve, %": u, "flow": lag(u, gain, 1, 0, 0.25)}, times)
        for name, gain in {"007": 1, "=b": 2}.items()
    )
    frame["flow"] += 0.003 * rng.standard_normal(600)
    fleet = hokalman.identify(frame, inputs=["valve, %"], outputs="flow", each="pump")

    assert sorted(fleet) == sorted(fleet.members["member"]) == ["007", "=b"]
    assert fleet["007"].dt == 0.25
    assert fleet["=b"].gains[0, 0] == pytest.approx(2, abs=0.01)


def test_the_manuals_alarm_names_the_masts_mode(home, monkeypatch):
    monkeypatch.chdir(home)
    blocks = re.findall("```python\n(.*?)```", (home / "docs/python.md").read_text(), re.DOTALL)
    names = {"hokalman": hokalman, "pandas": pandas}
    exec(next(block for block in blocks if "GateFailed" in block), names)

    assert names["healthy"].passed and not names["tonight"].passed
    tracks = names["tonight"].tracks
    assert tracks[tracks["alarm"]]["frequency_hz"].mean() == pytest.approx(1.7, abs=0.06)
    with pytest.warns(hokalman.HokalmanWarning, match="failed a gate"):
        assert len(hokalman.load(names["tonight"]).alarms) == 1

    trend = hokalman.trend([names["healthy"]])
    assert len(trend.tracks) == len(names["healthy"].tracks) and "good" in str(trend)


@pytest.mark.parametrize(
    "change, options, words",
    [
        (lambda frame: frame, {"inputs": "valve"}, "data.csv.*valve"),
        (lambda frame: frame, {"ordr": 3}, "Did you mean --order"),
        (lambda frame: frame.drop(index=50), {}, "gap"),
        (lambda frame: frame.set_axis(range(6), axis=1), {}, "names that are text"),
        (lambda frame: None, {}, "is no data"),
    ],
)
def test_a_refusal_has_the_cure(chain, change, options, words):
    with pytest.raises(hokalman.BadInput, match=words):
        hokalman.identify(change(chain), **{**CHAIN, **options})


def test_any_command_runs(model):
    assert '"h2_error"' in hokalman.run("compare", model, os.fspath(model), json=True)
    assert "--sample-rate" in hokalman.run("identify", help=True)
