"""Tests of the installed Python module. `.ci/run` builds its wheel and installs it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import solderlife

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "fixtures"
BOARD = FIXTURES / "small-board.json"
SLED = FIXTURES / "traces/sled.csv"
LIVES = FIXTURES / "lives/small-board.csv"
PROGRAM = Path(sys.executable).with_name("solderlife")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*arguments):
    """The `--json` of the command that the wheel installs."""
    done = subprocess.run([PROGRAM, *map(str, arguments), "--json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def timeless(value):
    """Without the fields that hold a time on the clock."""
    if isinstance(value, dict):
        return {key: timeless(item) for key, item in value.items() if "seconds" not in key}
    return [timeless(item) for item in value] if isinstance(value, list) else value


@pytest.fixture
def run():
    return solderlife.drop(BOARD)
