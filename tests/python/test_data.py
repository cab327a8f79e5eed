"""Data go in as files, arrays or data frames, and come out as arrays and tables."""

import copy
import json
import pickle

import numpy as np
import pandas
import pytest
import solderlife
from conftest import BOARD, FIXTURES, LIVES, SLED

TRACE = pandas.read_csv(SLED, skiprows=1)
TIME_MS, TABLE_G = TRACE.to_numpy().T
BARE = {"unit": "g", "time_unit": "ms"}


@pytest.mark.parametrize(
    ("trace", "options"),
    [
        (TRACE, {}),
        (TRACE.set_index("Time (ms)"), {}),
        (TRACE.set_index("Time (ms)")["Table (g)"], {}),
        (pandas.Series(TABLE_G, index=pandas.to_timedelta(TIME_MS, "ms")), {"unit": "g"}),
        ({"time_s": TIME_MS / 1000, "table_g": TABLE_G}, {}),
        (TRACE.to_dict("records"), {}),
        (TRACE.to_records(index=False), {}),
        ((TIME_MS, TABLE_G), BARE),
        (np.array([TIME_MS, TABLE_G]), BARE),
        (TRACE.to_numpy(), BARE),
        (pandas.DataFrame(TRACE.to_numpy()), BARE),
        (TABLE_G * 9.80665, {"unit": "m/s2", "sample_rate": 1000 / TIME_MS[1]}),
        (list(TABLE_G), {"unit": "g", "sample_rate": 1000 / TIME_MS[1]}),
    ],
)
def test_a_trace_in_any_form_is_the_files(trace, options):
    found, expected = solderlife.pulse(trace, **options), solderlife.pulse(SLED)
    for field in ["samples", "peak_g", "duration_ms", "velocity_change_m_s"]:
        assert getattr(found, field) == pytest.approx(getattr(expected, field), rel=1e-6)


def test_an_array_has_no_unit_unless_one_is_given():
    with pytest.raises(solderlife.InputError, match="option `unit`"):
        solderlife.pulse((TIME_MS, TABLE_G), time_unit="ms")


def test_a_drop_replays_a_data_frame_as_it_does_the_file():
    runs = [solderlife.drop(BOARD, pulse=pulse) for pulse in (SLED, TRACE)]
    assert runs[0].components == runs[1].components


def test_a_fit_takes_data_frames():
    response = FIXTURES / "traces/board.csv"
    options = {
        "free": {"damping.ratio": (0.005, 0.1)},
        "set": {"drop.duration_ms": 3, "drop.joints": "fast"},
    }
    from_files = solderlife.fit(BOARD, pulse=SLED, response=response, **options)
    from_frames = solderlife.fit(
        BOARD, pulse=TRACE, response=[pandas.read_csv(response, skiprows=1)], **options
    )
    assert from_frames.values == from_files.values
    assert (
        solderlife.modes(from_frames, count=1).scenario.damping.ratio
        == from_files.values["damping.ratio"]
    )


def test_lives_in_any_form_are_the_files():
    wide = pandas.read_csv(LIVES, comment="#")
    expected = solderlife.weibull(LIVES).groups
    assert solderlife.weibull(wide).groups == expected
    assert (
        solderlife.weibull({name: list(wide[name]) for name in ["U1", "U2", "U3"]}).groups
        == expected
    )

    survived = wide["U1"].str.startswith(">")
    long = pandas.DataFrame(
        {"drops": wide["U1"].str.lstrip(">").astype(float), "failed": ~survived}
    )
    for lives in [long, wide["U1"], list(wide["U1"]), wide["U1"].to_numpy()]:
        assert solderlife.weibull(lives).groups[0].n63 == expected[0].n63


def test_a_missing_life_is_a_part_that_was_not_tested():
    groups = solderlife.weibull(
        pandas.DataFrame({"U1": [30, 50, 70], "U2": [20, 45, np.nan]})
    ).groups
    assert [group.failed for group in groups] == [3, 2]


def test_a_series_of_each_parts_life_is_not_taken_for_n63(run):
    parts = pandas.DataFrame({"component": ["U1", "U1", "U2", "U2"], "drops": [150, 260, 35, 55]})
    by_component = parts.set_index("component")["drops"]
    assert (
        solderlife.calibrate(run=run, lives=by_component).c2
        == solderlife.calibrate(run=run, lives=parts).c2
    )


def test_durations_are_hours_and_masked_values_are_left_out():
    expected = solderlife.weibull([1.0, 2.5, 3.0]).groups[0].n63
    minutes = pandas.to_timedelta([60, 150, 180], "min")
    masked = np.ma.masked_array([1.0, 2.5, 999.0, 3.0], mask=[False, False, True, False])
    for lives in [pandas.Series(minutes), minutes.to_numpy().astype("m8[ns]"), masked]:
        assert solderlife.weibull(lives).groups[0].n63 == pytest.approx(expected)


def test_changes_to_a_scenario_hold():
    start = solderlife.init(from_=BOARD)
    start.scenario.damping.ratio = 0.05
    start.scenario["name"] = "Changed"
    solved = solderlife.modes(start, count=1).scenario
    assert (solved.damping.ratio, solved.name) == (0.05, "Changed")


def test_an_opened_run_never_shows_another_runs_tables(run, monkeypatch):
    run.save("run")
    kept, replaced = solderlife.open_run("run"), solderlife.open_run("run")
    monkeypatch.chdir("run")
    assert list(kept.balls["send_mj_mm3"]) == list(run.balls["send_mj_mm3"])
    solderlife.drop(BOARD, set={"drop.pulse.condition": "G"}, out=".")
    with pytest.raises(solderlife.InputError, match="do not match"):
        replaced.table("history")


def test_a_dict_or_a_series_gives_each_components_n63(run):
    lives = {"U1": 200.0, "U2": 50.0}
    for given in [lives, pandas.Series(lives)]:
        evaluated = solderlife.evaluate(run, calibration=solderlife.calibrate(run=run, lives=given))
        assert [part.n63 for part in evaluated.components[:2]] == pytest.approx([200, 50])


def test_a_scenario_is_a_path_a_dict_or_a_run(run):
    keys = json.loads(BOARD.read_text())
    keys["fixture"]["screws_mm"] = np.array(keys["fixture"]["screws_mm"])
    for scenario in [str(BOARD), keys, run]:
        assert solderlife.drop(scenario).components == run.components
    assert solderlife.init(from_="tfbga60-6screw").scenario.components.package == "tfbga-60"


def test_a_run_has_arrays_and_tables_and_writes_nothing(run, tmp_path):
    assert run.history["time_ms"].dtype == np.float64 and run.history["time_ms"][-1] == 1.5
    assert run.folder is None and not any(tmp_path.iterdir())
    stored = pandas.read_csv(run.save("run") / "balls.csv", float_precision="round_trip")
    pandas.testing.assert_frame_equal(pandas.DataFrame(run.balls), stored, check_dtype=False)

    components = pandas.DataFrame(run.table("components"))
    assert list(components["criteria.send"]) == [part.criteria.send for part in run.components]
    assert list(pandas.DataFrame(run.components)["n63"]) == list(components["n63"])
    assert (run.lives[0].name, run.lives[0].unit, run.lives[0].life) == (
        "U2",
        "drops",
        run.components[1].n63,
    )
    assert (
        pickle.loads(pickle.dumps(run.components))
        == copy.deepcopy(run.components)
        == run.components
    )


def test_a_study_has_a_table_and_can_be_regressed():
    study = solderlife.study(FIXTURES / "study.json", out="study")
    assert list(study.table("cases")["life_cycles"]) == list(pandas.DataFrame(study.cases)["life"])
    assert len(study.cases[0].values) == len(study.variables)
    assert set(solderlife.regress(study, "life_cycles").coefficients) == {
        "intercept",
        *study.variables,
    }


def test_a_notebook_shows_the_answer_and_names_stay_text():
    html = solderlife.drop(BOARD, set={"name": "<script>"})._repr_html_()
    assert "U2 fails first" in html and "<table>" in html
    assert "<script>" not in html and "&lt;script&gt;" in html


def test_a_wrong_field_is_an_attribute_error(run):
    assert not hasattr(run, "response") and not hasattr(run.components[0], "life_hours")
