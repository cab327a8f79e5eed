"""Errors, warnings, Ctrl-C and threads."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings

import pytest
import solderlife
from conftest import BOARD, FIXTURES, LIVES, PROGRAM, ROOT, SLED

# It would take minutes.
LONG = {"drop.duration_ms": 100, "solver.step_scale": 0.1}


def test_bad_input_has_the_commands_cause_and_remedy():
    with pytest.raises(solderlife.InputError) as raised:
        solderlife.drop(BOARD, set={"damping.ration": 0.02})
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.remedy == "did you mean `ratio`?" and isinstance(error, ValueError)
    printed = subprocess.run(
        [PROGRAM, "drop", BOARD, "--set", "damping.ration=0.02"], capture_output=True, text=True
    )
    assert printed.returncode == 2
    assert printed.stderr == f"error: {error}\n".replace("option `set`", "--set")


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: solderlife.drop("no-such-board"), "no such file"),
        (lambda: solderlife.drop(BOARD, threads=0), "option `threads`"),
        (lambda: solderlife.drop(BOARD, threads=-1), "option `threads`"),
        (lambda: solderlife.drop(BOARD, set={"damping.ratio": float("nan")}), "finite"),
        (lambda: solderlife.drop(BOARD, vtk=True, vtk_interval=0), "option `vtk_interval`"),
        (lambda: solderlife.drop(BOARD, unit="g"), "no trace"),
        (lambda: solderlife.pulse(SLED, unit="furlong"), "option `unit`"),
        (lambda: solderlife.pulse(([0, 1], [1, 2, 3])), "differ in length"),
        (lambda: solderlife.pulse(3.5), "no table"),
        (lambda: solderlife.modes(BOARD, count=0), "option `count`"),
        (lambda: solderlife.thermal(BOARD, method="guess"), "option `method`"),
        (lambda: solderlife.weibull(LIVES, confidence=0.1), "option `confidence`"),
        (lambda: solderlife.weibull([]), "lives"),
        (lambda: solderlife.fit(BOARD, pulse=SLED, lives=LIVES), "belongs to a response"),
        (lambda: solderlife.pulse(SLED, list=True, condition="B"), "only lists"),
        (lambda: solderlife.study("screws", dry_run=True, threads=0), "option `threads`"),
        (lambda: solderlife.score(LIVES, life="U1"), "with a table"),
        (lambda: solderlife.compare(), "from 2 to 20"),
        (lambda: solderlife.calibrate(), "give a table"),
        (
            lambda: solderlife.fit(BOARD, frequencies=[900], free={"damping.ratio": (2, 1)}),
            "wrong way round",
        ),
        (lambda: solderlife.estimate("goldmann", {"heat": 1}, {}), "unknown key"),
        (lambda: solderlife.study("screws", partition="short"), "option `executor`"),
    ],
)
def test_a_wrong_argument_is_an_input_error(attempt, message):
    with pytest.raises(solderlife.InputError, match=message):
        attempt()


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="chanel"):
        solderlife.drop(BOARD, pulse=SLED, chanel=2)


def test_a_failed_analysis_keeps_what_it_found():
    study = {"format": 1, "scenario": str(FIXTURES / "thermal-package.json"), "analysis": "thermal"}
    study["set"] = {"thermal.method": "analytic"}
    study["vary"] = [{"key": "thermal.power", "values": [{"watts": 500}, {"watts": 600}]}]
    with pytest.raises(solderlife.AnalysisError, match="every case failed") as raised:
        solderlife.study(study, out="study")
    assert [case.status for case in raised.value.result.cases] == ["failed"] * 2


def test_warnings_point_at_the_caller_and_nothing_is_printed(capfd):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run = solderlife.drop(BOARD)
    assert run.warnings and [str(warning.message) for warning in caught] == run.warnings
    assert {(warning.category, warning.filename) for warning in caught} == {
        (solderlife.SolderlifeWarning, __file__)
    }
    assert capfd.readouterr() == ("", "")


def press_ctrl_c(*_):
    os.kill(os.getpid(), signal.SIGINT)


def test_ctrl_c_stops_the_solve_and_writes_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        solderlife.drop(BOARD, set=LONG, out="run", progress=press_ctrl_c)
    assert not any(tmp_path.iterdir())
    before = time.process_time()
    time.sleep(0.5)
    assert time.process_time() - before < 0.25, "the solver is still running"


def test_an_interrupted_fit_keeps_its_best_values():
    def press_once_there_are_values(_, message):
        if "misfit" in message:
            press_ctrl_c()

    options = {
        "pulse": SLED,
        "response": FIXTURES / "traces/board.csv",
        "set": {"drop.duration_ms": 8},
    }
    with pytest.raises(KeyboardInterrupt) as raised:
        solderlife.fit(
            BOARD,
            free={"damping.ratio": (0.005, 0.1)},
            progress=press_once_there_are_values,
            **options,
        )
    fit = raised.value.result
    assert not fit.finished and 0.005 <= fit.values["damping.ratio"] <= 0.1


def test_other_threads_run_during_a_solve():
    has_started, may_end = threading.Event(), threading.Event()

    def watch(*_):
        has_started.set()
        if may_end.is_set():
            raise TimeoutError

    def solve():
        with pytest.raises(TimeoutError):
            solderlife.drop(BOARD, set=LONG, threads=1, progress=watch)

    solver = threading.Thread(target=solve)
    solver.start()
    assert has_started.wait(60)
    assert solderlife.modes(BOARD, count=1).frequencies_hz[0] > 0 and solver.is_alive()
    may_end.set()
    solver.join()


def first_frequency():
    return solderlife.modes(BOARD, count=1).frequencies_hz[0]


def test_a_forked_process_can_solve_too():
    expected = first_frequency()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(first_frequency).get(60) == expected


def test_the_example_finds_that_six_screws_last_longer(tmp_path):
    example = [sys.executable, ROOT / "examples/screws.py", tmp_path]
    printed = subprocess.run(example, capture_output=True, text=True, check=True).stdout
    four, six = (line.split() for line in printed.splitlines()[-2:])
    # The synthetic lives of U2 were drawn about an N63 of 46.
    assert four[1:4] == ["4", "screws", "U2"] and float(four[4]) == pytest.approx(46, rel=0.15)
    assert six[1:3] == ["6", "screws"] and float(six[-1]) > 1
    assert "Comparison of drop runs" in (tmp_path / "comparison.html").read_text()


def test_the_manuals_python_runs(tmp_path):
    (tmp_path / "fixtures").symlink_to(FIXTURES)
    blocks = (ROOT / "docs/library.md").read_text().split("```python\n")[1:]
    assert blocks
    exec("".join(block.split("```")[0] for block in blocks), {})
