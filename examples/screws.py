"""From a sled's trace to a calibrated comparison of 4 and 6 screws.

Run it in a clone, with `python examples/screws.py FOLDER`. The board, the trace and the lives in
`fixtures` are synthetic, and stand in for a lab's own.
"""

import sys
from pathlib import Path

import pandas
import solderlife

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
CORNERS = [[3, 3], [37, 3], [3, 27], [37, 27]]
MIDDLES = [[20, 3], [20, 27]]


def main(folder: Path) -> solderlife.Comparison:
    # Read the trace, and see what pulse the sled really gave.
    trace = pandas.read_csv(FIXTURES / "traces/sled.csv", skiprows=1)
    pulse = solderlife.pulse(trace, condition="B")
    print(f"The sled gave {pulse.peak_g:.0f} g for {pulse.duration_ms:.2f} ms.")

    # Replay it on both fixtures. Without a duration, each run lasts until the solder has settled.
    def drop_on(screws_mm: list[list[int]]) -> solderlife.Run:
        changes = {"fixture.screws_mm": screws_mm, "drop.duration_ms": None}
        return solderlife.drop(FIXTURES / "small-board.json", pulse=trace, set=changes)

    four, six = drop_on(CORNERS), drop_on(CORNERS + MIDDLES)

    # Only boards on 4 screws were tested, so their lives fix C1 and C2.
    lives = pandas.read_csv(FIXTURES / "lives/small-board.csv", comment="#")
    calibration = solderlife.calibrate(run=four, lives=lives, out=folder / "lab.json")
    print(f"N63 = {calibration.c1:.4g} / SEND^{calibration.c2:.3g}")

    # The lives on 6 screws are a prediction.
    comparison = solderlife.compare(
        {"4 screws": four, "6 screws": six},
        calibration=calibration,
        report=folder / "comparison.html",
    )
    print(pandas.DataFrame(comparison.runs)[["label", "first_failure", "n63", "ratio"]])
    return comparison


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "solderlife-results"))
