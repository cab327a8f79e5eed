"""The commands for statistical models of life."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from . import _data
from ._arguments import FileOptions, ModelSource, Names, document, file_options, names
from ._calling import call, given
from ._data import Data, Path
from ._errors import InputError
from ._results import Estimate, Predictions, Regression, Study

if TYPE_CHECKING:
    from typing_extensions import Unpack


def regress(
    table: Data | Study,
    response: str,
    *,
    predictors: Names = (),
    log: Names = (),
    categorical: Names = (),
    box_tidwell: Names = (),
    interaction: Names = (),
    quadratic: bool = False,
    stepwise: bool = False,
    components: int | None = None,
    form: Literal["norris-landzberg", "goldmann"] | None = None,
    confidence: float = 0.95,
    save: Path | None = None,
    plot: Path | None = None,
    report: Path | None = None,
    **cells: Unpack[FileOptions],
) -> Regression:
    """Fits a model of life to a table of tests, or to a study.

    Args:
        table: With a row for each test; or a study or its folder.
        response: The column to explain.
        predictors: The columns that explain it; all others, or a study's keys, if left out.
        log: Columns to take the logarithm of, or "all".
        categorical: Columns of numbers that are labels. Text always is.
        box_tidwell: Predictors whose exponents are to be found.
        interaction: Products of two columns to add, each written as "A:B".
        quadratic: Whether to add every square and product, and find the optimum.
        stepwise: Whether to keep only the terms that earn their place.
        components: Regress on this many principal components.
        form: Fit the constants of this law.
        confidence: Of the two-sided bounds.
        save: Write the model to this file.
        plot: Draw the residuals in this PNG file.
        report: Write a report in this HTML file.
        **cells: How to find the table in its file; see `FileOptions`.
    """
    options = given(
        predictors=names(predictors),
        log=names(log),
        categorical=names(categorical),
        box_tidwell=names(box_tidwell),
        interaction=names(interaction),
        quadratic=quadratic,
        stepwise=stepwise,
        components=components,
        form=form,
        confidence=confidence,
        save=save,
        plot=plot,
        report=report,
        file_options=file_options(cells),
    )
    rows = table.folder if isinstance(table, Study) else _data.table(table, "table")
    return call(Regression, "regress", [rows, response, options])


def predict(
    model: ModelSource,
    table: Data | None = None,
    *,
    at: Mapping[str, object] | None = None,
    confidence: float = 0.95,
    **cells: Unpack[FileOptions],
) -> Predictions:
    """Predicts from a model of `regress`, with intervals. Give either `table` or `at`.

    Args:
        model: The result of `regress`, or the file that it saved.
        table: A row for each design, with the model's columns.
        at: One design, as its columns with their values.
        confidence: Of the two-sided intervals.
        **cells: How to find the table in its file; see `FileOptions`.
    """
    if (table is None) == (at is None):
        raise InputError(
            "the arguments", "they do not name the designs", "give `table` or `at`, but not both"
        )
    designs = (
        {"table": _data.table(table, "table")}
        if at is None
        else {"at": [(name, str(value)) for name, value in at.items()]}
    )
    options = given(confidence=confidence, file_options=file_options(cells))
    return call(Predictions, "predict", [document(model, "model"), designs, options])


def estimate(
    law: Literal["norris-landzberg", "goldmann", "shirgaokar"],
    test: Mapping[str, float],
    field: Mapping[str, float],
    *,
    constants: ModelSource | None = None,
    life: float | None = None,
) -> Estimate:
    """Scales a thermal-cycling life from test to field, or from one design to another.

    Args:
        law: The form of the law.
        test: The test's cycle or the first design, such as `{"low_c": -40, "high_c": 125}`.
        field: The cycle in service, or the second design.
        constants: The name of a published set, or a model that `regress` fitted in this form.
        life: The life in the test, in cycles.
    """
    options = given(test=test, field=field, constants=document(constants, "constants"), life=life)
    return call(Estimate, "estimate", [law, options])
