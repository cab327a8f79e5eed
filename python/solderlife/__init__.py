"""Predicts when solder joints on a circuit board fail.

Each command of the program is a function of the same name, and its flags are keyword arguments.
A result's `to_dict()` is the command's `--json`.

    import solderlife

    run = solderlife.drop("vfbga90-6screw", set={"drop.pulse.condition": "H"})
    run.components[0].n63
    run.history["time_ms"]  # a NumPy array
"""

from . import _native
from ._arguments import FileOptions, LivesOptions, TraceOptions
from ._errors import (
    AnalysisError,
    InputError,
    RequirementError,
    SolderlifeError,
    SolderlifeWarning,
)
from ._importing import import_
from ._lives import calibrate, compare, evaluate, open_run, score, weibull
from ._loads import bend, drop, life, thermal, vibration
from ._records import Record, Table
from ._regression import estimate, predict, regress
from ._results import (
    Calibration,
    Channels,
    Checked,
    Comparison,
    Correlation,
    Estimate,
    Exported,
    Fit,
    Imported,
    Modes,
    Predictions,
    Pulse,
    Regression,
    Result,
    Run,
    Score,
    Started,
    Study,
    Weibull,
)
from ._solving import check, completions, export, init, modes, schema, study
from ._traces import correlate, fit, pulse

__version__ = _native.VERSION

# `import` is a word of Python's, but `getattr` finds every command under its own name.
globals()["import"] = import_

__all__ = [
    "AnalysisError",
    "Calibration",
    "Channels",
    "Checked",
    "Comparison",
    "Correlation",
    "Estimate",
    "Exported",
    "FileOptions",
    "Fit",
    "Imported",
    "InputError",
    "LivesOptions",
    "Modes",
    "Predictions",
    "Pulse",
    "Record",
    "Regression",
    "RequirementError",
    "Result",
    "Run",
    "Score",
    "SolderlifeError",
    "SolderlifeWarning",
    "Started",
    "Study",
    "Table",
    "TraceOptions",
    "Weibull",
    "bend",
    "calibrate",
    "check",
    "compare",
    "completions",
    "correlate",
    "drop",
    "estimate",
    "evaluate",
    "export",
    "fit",
    "import_",
    "init",
    "life",
    "modes",
    "open_run",
    "predict",
    "pulse",
    "regress",
    "schema",
    "score",
    "study",
    "thermal",
    "vibration",
    "weibull",
]
