"""Workbooks whose times are date and time cells, written by openpyxl."""

import csv
from datetime import datetime, timedelta

import openpyxl
import pytest
from conftest import ROOT

LOG = "fixtures/logs/chamber.csv"
THERMAL = ["thermal", "fixtures/thermal-package.json", "--method", "analytic"]
CLOCKS = {
    "stamp": (["Timestamp"], lambda moment, elapsed: [moment]),
    "date and time": (["Date", "Time"], lambda moment, elapsed: [moment.date(), moment.time()]),
    "time of day": (["Time"], lambda moment, elapsed: [moment.time()]),
    "duration": (["Elapsed"], lambda moment, elapsed: [elapsed + timedelta(hours=23)]),
    "date and minutes": (
        ["Date", "Elapsed (min)"],
        lambda moment, elapsed: [moment.date(), elapsed.seconds / 60],
    ),
}


def saved(path, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(path)
    return path


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_log_gives_the_cycle_that_it_gives_as_text(solderlife, tmp_path, clock):
    headings, cells = CLOCKS[clock]
    rows = list(csv.reader((ROOT / LOG).read_text(encoding="utf-8").splitlines(), delimiter=";"))[
        2:
    ]
    readings = [
        (datetime.strptime(day + time, "%d.%m.%Y%H:%M:%S"), float(product.replace(",", ".")))
        for day, time, _, product in rows
    ]
    table = [[*cells(moment, moment - readings[0][0]), celsius] for moment, celsius in readings]
    log = saved(tmp_path / "log.xlsx", [[*headings, "Product (°C)"], *table])

    found, expected = (
        solderlife(*THERMAL, "--log", file, "--out", tmp_path / "run") for file in (log, LOG)
    )
    assert sum(found["scenario"]["thermal"]["profile"], []) == pytest.approx(
        sum(expected["scenario"]["thermal"]["profile"], [])
    )


def test_a_column_of_dates_is_not_taken_for_lives(solderlife, tmp_path):
    rows = [[datetime(2025, 3, day), drops] for day, drops in enumerate([31, 45, 52, 60, 77], 1)]
    dated = saved(tmp_path / "dated.xlsx", [["Tested", "Drops"], *rows])
    plain = saved(tmp_path / "plain.xlsx", [["Drops"], *(row[1:] for row in rows)])
    assert solderlife("weibull", dated)["groups"] == solderlife("weibull", plain)["groups"]
