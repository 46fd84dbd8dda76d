"""The first shape: a column of observations for each risk."""

from typing import Any

import numpy as np

from .._types import Array
from .cells import Column, decimal_mark
from .reading import Options, Report, UnclearFile, some
from .roles import pick, why_no_risk, words

_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "aggregate"}


def risk_columns(columns: list[Column], options: Options, report: Report) -> list[Column]:
    """The chosen columns, or else all that hold losses; the report gets the others."""
    if options.columns is not None:
        chosen = [columns[k] for k in pick(options.columns, [column.name for column in columns])]
        report.left_out |= {column.name: "not chosen" for column in columns if column not in chosen}
        for column in chosen:
            if column.is_blank.all():
                raise UnclearFile(f"column {column.name!r} is empty; leave it out of columns=", "columns")
        return chosen
    for column in columns:
        if reason := why_no_risk(column, column is columns[0]):
            report.left_out[column.name] = reason
    if not columns[0].is_named and columns[-1].is_named and _is_index(columns[0]):
        report.left_out.setdefault(columns[0].name, "row numbers")
    risks = [column for column in columns if column.name not in report.left_out]
    if not risks:
        found = some([f"{name!r} ({reason})" for name, reason in report.left_out.items()])
        raise UnclearFile(
            f"the file has no column of losses, only {found}. Choose some with columns=, or give delimiter= "
            "if the cells were not told apart",
            *("columns", "delimiter", "header"),
        )
    return risks


def _is_index(column: Column) -> bool:
    """Whether it could be the row numbers of a table that was filtered or sorted before it was saved."""
    values = column.numbers(".")
    return bool(np.all(values == np.rint(values)) and len(np.unique(values)) == len(values))


def read_observations(columns: list[Column], delimiter: str, options: Options, report: Report) -> Any:
    """A DataFrame of floats in which each row of the file stays one row, with NaN for a blank."""
    import pandas as pd

    risks = risk_columns(columns, options, report)
    losses = {}
    for column in risks:
        advice = ", or columns= to leave the column out"
        if len(columns) == 1:
            advice = ", or delimiter= if the row holds several cells"
        if column.is_text[0]:
            advice += f". If that row holds the names, give header={column.rows[0]}"
        mark = (
            "."
            if column.is_text.any()
            else decimal_mark(column, columns_with_clues(columns, report), options.decimal, delimiter)
        )
        losses[column.name] = column.read(mark, advice)
    if options.columns is None:
        _drop_total(losses, report)
    gaps = report.blanks
    report.blanks = {name: int(np.isnan(values).sum()) + gaps.get(name, 0) for name, values in losses.items()}
    report.notes += _doubts(risks, losses)
    if len(losses) == 1 and "risk" in map(words, report.left_out):
        report.notes.append("All rows were read as one risk; to keep risks apart, give each its own column.")
    return pd.DataFrame(losses, copy=False)


def columns_with_clues(columns: list[Column], report: Report) -> list[Column]:
    """Those whose decimal mark says something about the others': a date such as 31.12 does not."""
    return [
        column
        for column in columns
        if report.left_out.get(column.name, "not chosen") == "not chosen" and not column.is_text.any()
    ]


def _drop_total(losses: dict[str, Array], report: Report) -> None:
    """A column of row totals would count every loss twice."""
    for name in [name for name in losses if _TOTALS & set(words(name).split())]:
        others = [np.nan_to_num(values) for other, values in losses.items() if other != name]
        if len(others) > 1 and np.allclose(sum(others), np.nan_to_num(losses[name]), rtol=1e-3, atol=0.011):
            del losses[name]
            report.left_out[name] = "the sum of the others"
        elif words(name) in _TOTALS and others:
            report.notes.append(f"{name!r} was read as a risk of its own; columns= can leave it out.")


def _doubts(risks: list[Column], losses: dict[str, Array]) -> list[str]:
    notes = []
    forms = [form for column in risks for form in column.numerals if form]
    if len(currencies := sorted({form.currency.upper() for form in forms if form.currency})) > 1:
        notes.append(f"The file mixes currency signs ({', '.join(currencies)}); nothing was converted.")
    name, first = next(iter(losses.items()))
    if len(first) > 3 and first[0] in (0, 1) and np.all(np.diff(first) == 1):
        notes.append(f"{name!r} was read as a risk; if it numbers the rows, columns= can leave it out.")
    if any(form.percent for form in forms):
        notes.append("Percentages were read as fractions: 5% is 0.05.")
    if len(risks[0].rows) > 4 and all(
        values[-1] != 0 and np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-9, atol=0)
        for values in losses.values()
    ):
        notes.append(f"Row {risks[0].rows[-1]} equals the sum of those above; if it is a total, delete it.")
    return notes
