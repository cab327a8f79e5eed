"""Each function gives what its command gives."""

import inspect
import json
import re
import subprocess

import pytest
import solderlife
from conftest import BOARD, FIXTURES, LIVES, PROGRAM, SLED, command, timeless

TABLE = FIXTURES / "kraemer-2009/table-3.csv"
PACKAGES = FIXTURES / "regression/packages.csv"
RESPONSE = FIXTURES / "traces/board.csv"
PSD, LOG = FIXTURES / "spectra/controller.csv", FIXTURES / "logs/chamber.csv"
DESIGN, PARTS = FIXTURES / "boards/sensor.kicad_pcb", FIXTURES / "boards/sensor-parts.csv"
TEST = {"low_c": -40, "high_c": 125, "period_min": 60}
FIELD = {"low_c": 20, "high_c": 60, "cycles_per_day": 2}
SCALE = "board.stiffness_scale"
ANVILS = {"support_span_mm": 34, "load_span_mm": 18, "travel_mm": 0.8}
SERVICE = {"years": 5, "phases": [{"name": "falls", "load": "drop", "per_year": 20}]}


def pairs(condition):
    return ",".join(f"{key}={value}" for key, value in condition.items())


# The function's subjects and options, and then the command's flags.
CASES = {
    "drop": (
        [BOARD],
        {"pulse": SLED, "cutoff": 9000, "set": {"damping.ratio": 0.03}},
        ["--pulse", SLED, "--cutoff", 9000, "--set", "damping.ratio=0.03"],
    ),
    "vibration": ([BOARD], {"psd": PSD}, ["--psd", PSD]),
    "thermal": (
        [BOARD],
        {"log": LOG, "method": "analytic"},
        ["--log", LOG, "--method", "analytic"],
    ),
    "bend": (
        [BOARD],
        {"set": {"bend": ANVILS}, "strain_limit": 9000},
        ["--set", f"bend={json.dumps(ANVILS)}", "--strain-limit", 9000],
    ),
    "life": (
        [BOARD],
        {"set": {"service": SERVICE}, "require": 1},
        ["--set", f"service={json.dumps(SERVICE)}", "--require", 1],
    ),
    "import": (
        [DESIGN],
        {"parts": PARTS, "joints": ["bga", "U3"], "set": {"damping.ratio": 0.03}},
        ["--parts", PARTS, "--joints", "bga,U3", "--set", "damping.ratio=0.03"],
    ),
    "check": ([BOARD], {}, []),
    "modes": ([BOARD], {"count": 2}, ["--count", 2]),
    "export": ([BOARD], {"modes": 3, "out": "deck"}, ["--modes", 3, "--out", "deck"]),
    "fit": (
        [BOARD],
        {"frequencies": [1020], "free": {SCALE: (0.5, 2)}},
        ["--frequencies", 1020, "--free", f"{SCALE}=0.5..2"],
    ),
    "study": ([FIXTURES / "study.json"], {"out": "one"}, ["--out", "other"]),
    "weibull": ([LIVES], {"pool": True, "confidence": 0.8}, ["--pool", "--confidence", 0.8]),
    "calibrate": ([TABLE], {"beta": 3}, ["--beta", 3]),
    "score": ([TABLE], {"weight": {"U9": 5}}, ["--weight", "U9=5"]),
    "pulse": ([SLED], {"condition": "B"}, ["--condition", "B"]),
    "regress": (
        [PACKAGES],
        {"response": "n63", "log": "all", "stepwise": True},
        ["--response", "n63", "--log", "all", "--stepwise"],
    ),
    "estimate": (
        ["norris-landzberg"],
        {"test": TEST, "field": FIELD, "life": 900},
        ["--test", pairs(TEST), "--field", pairs(FIELD), "--life", 900],
    ),
}


def assert_same(result, printed):
    assert timeless(result.to_dict()) == timeless(printed)
    for field in type(result).__annotations__:
        getattr(result, field)
    assert repr(result) and result._repr_html_().startswith("<div")


@pytest.mark.parametrize("name", CASES)
def test_a_function_gives_its_commands_json(name):
    subjects, options, flags = CASES[name]
    assert_same(getattr(solderlife, name)(*subjects, **options), command(name, *subjects, *flags))


def test_runs_serve_as_objects_and_as_folders():
    hard = solderlife.drop(BOARD, pulse=SLED, set={"drop.duration_ms": 4}, out="hard")
    soft = solderlife.drop(BOARD, set={"drop.pulse.condition": "G"})
    soft.save("soft")
    assert solderlife.open_run("soft").to_dict() == soft.to_dict()

    printed = command("calibrate", "--run", "hard", "--lives", LIVES, "--out", "lab.json")
    assert_same(solderlife.calibrate(run="hard", lives=LIVES), printed)
    assert_same(
        solderlife.score(run=hard, lives=LIVES), command("score", "--run", "hard", "--lives", LIVES)
    )
    assert_same(
        solderlife.correlate(RESPONSE, hard), command("correlate", RESPONSE, "--run", "hard")
    )
    assert_same(
        solderlife.compare({"hard": hard, "soft": soft}), command("compare", "hard", "soft")
    )
    assert_same(solderlife.compare("hard", "soft"), command("compare", "hard", "soft"))
    evaluated = command("evaluate", "soft", "--calibration", "lab.json")
    assert_same(solderlife.evaluate(soft, calibration="lab.json"), evaluated)

    calibration = solderlife.calibrate(run=hard, lives=LIVES)
    assert solderlife.evaluate(soft, calibration=calibration).components == evaluated["components"]
    assert [run.label for run in solderlife.compare([hard, soft]).runs] == [
        "small-board (1)",
        "small-board (2)",
    ]


def test_a_bend_matches_a_drop_in_memory(run):
    bent = solderlife.bend(BOARD, set={"bend": ANVILS}, like_drop=run)
    first = next(part for part in run.components if part.rank == 1)
    assert bent.like_drop.component == first.name
    assert bent.like_drop.force_n == pytest.approx(first.criteria.peak_force_n, rel=0.01)


def test_a_board_that_falls_short_raises_with_its_result():
    with pytest.raises(solderlife.RequirementError) as raised:
        solderlife.life(BOARD, set={"service": SERVICE}, require=1e-12)
    assert raised.value.result.board.failure_probability > 1e-12


def test_a_model_serves_as_an_object_and_as_a_file():
    model = solderlife.regress(PACKAGES, "n63", predictors=["die_mm", "range_k"], save="model.json")
    printed = command("predict", "model.json", "--at", "die_mm=8,range_k=140")
    assert_same(solderlife.predict(model, at={"die_mm": 8, "range_k": 140}), printed)
    from_table = solderlife.predict("model.json", [{"die_mm": 8, "range_k": 140}]).to_dict()
    assert from_table["read"][0]["rows"] == 1
    assert from_table | {"read": []} == printed


def test_an_import_takes_its_parts_from_memory_and_serves_as_a_scenario():
    board = solderlife.import_(DESIGN, parts=[{"reference": "J1", "mass_grams": 4}], joints="bga")
    assert [mass.mass_grams for mass in board.scenario.masses if mass.name == "J1"] == [4]
    assert solderlife.modes(board, count=1).frequencies_hz[0] > 100
    placed = solderlife.import_(FIXTURES / "boards/sensor-positions.csv", board=board)
    assert placed.scenario.components == board.scenario.components


def test_the_helpers_for_scenarios_and_shells():
    assert solderlife.schema() == command("schema")
    assert solderlife.init(from_=BOARD).scenario == command("init", "-", "--from", BOARD)
    assert solderlife.init("new.json").file == "new.json"
    assert "--sensitivity" in solderlife.completions("bash")
    assert_same(solderlife.pulse(SLED, list=True), command("pulse", SLED, "--list"))


def help_of(*words):
    return subprocess.run(
        [PROGRAM, *words, "--help"], capture_output=True, text=True, check=True
    ).stdout


def test_every_command_is_a_function_and_every_flag_an_argument():
    names = re.findall(r"^  (\w+)  ", help_of().split("Options:")[0], re.MULTILINE)
    assert len(names) > 20
    further = {
        "trace": solderlife.TraceOptions,
        "columns": solderlife.LivesOptions,
        "cells": solderlife.FileOptions,
    }
    for name in set(names) - {"help"}:
        arguments = set(inspect.signature(getattr(solderlife, name)).parameters)
        for group, options in further.items():
            if arguments & {group, "reading"}:
                arguments |= set(options.__annotations__)
        flags = re.findall(r"^ +--([a-z-]+)", help_of(name).split("Example")[0], re.MULTILINE)
        expected = {flag.replace("-", "_").replace("from", "from_") for flag in flags} - {"json"}
        assert expected <= arguments, name


def test_a_file_is_read_with_its_options_and_says_how():
    files = FIXTURES / "lab-files"
    result = solderlife.weibull(files / "lives-second-sheet.xlsx", sheet=2, ignore=[1])
    assert result.groups[0].n63 == pytest.approx(135.207, rel=0.002)
    assert result.read[0].sheet == "Data"
    assert {column.role: column.heading for column in result.read[0].columns}["life"] == "Drops"
    pulse = solderlife.pulse(files / "trace.xls", sheet=1, scale=2)
    assert pulse.velocity_change_m_s == pytest.approx(2 * 4.99808, rel=0.01)
    with pytest.raises(solderlife.InputError, match="no sheet"):
        solderlife.thermal(BOARD, log=files / "log-second-sheet.xlsx", sheet="other")
