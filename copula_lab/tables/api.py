"""`read_losses`: check the options, then read one of the two shapes."""

import os
from collections.abc import Iterable
from dataclasses import asdict
from typing import IO, Any, Literal

import numpy as np

from .. import _checks
from .delimited import split
from .layout import columns_of
from .observations import read_observations
from .probabilities import find_table, read_table
from .reading import MISSING, Options, Report, describe, key
from .source import as_utf8, content
from .workbook import is_workbook, sheet_rows


def read_losses(
    path: str | os.PathLike[str] | IO[Any],
    columns: Iterable[str] | None = None,
    *,
    decimal: str | None = None,
    missing: Iterable[str] = (),
    zeros: Iterable[str] = (),
    normalise: bool = False,
    header: int | Literal[False] | None = None,
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    shape: str | None = None,
    quiet: bool = False,
) -> Any:
    """Read risks from a CSV, TSV or xlsx file of up to 200 MB, ready to be used as `margins`.

    The file holds observations (a column for each risk) or a probability table (columns risk, value and
    probability). Encoding, delimiter, header and number format are found from the file. Dates, labels,
    row numbers, totals and blank cells are left out, and a few printed lines say so.

    Parameters
    ----------
    path : path or open file
    columns : list of str, optional
        The risks to keep, in this order and in any letter case. By default, all.
    decimal : {".", ","}, optional
        The decimal mark, for a file in which 1,234 could mean either.
    missing, zeros : list of str
        Cells that mean "unknown", and cells that mean 0, such as ``"n/a"`` or ``"-"``.
        NA, NaN, NULL and #N/A count as unknown already.
    normalise : bool
        Divide each risk's probabilities by their sum.
    header : int or False, optional
        The row of names, counted from 1 as in a spreadsheet; False if there is none.
    sheet : str, optional
        The name of a workbook's sheet.
    delimiter, encoding : str, optional
        The character between cells, and the text's encoding.
    shape : {"observations", "probabilities"}, optional
    quiet : bool
        Print nothing.

    Returns
    -------
    pandas.DataFrame or dict
        Observations as floats, with NaN for a blank; or ``{risk: {value: probability}}``. Either has `attrs`:
        ``"left_out"`` (column: reason), ``"blanks"`` (risk: count), ``"skipped_rows"`` (row: reason) and
        ``"notes"``.

    Raises
    ------
    ValueError
        If the file is ambiguous or wrong. The message gives the row, the column and the option to set.

    Examples
    --------
    >>> from io import StringIO
    >>> losses = read_losses(StringIO("Year;Fire;Flood\\n2023;1.200,50 €;(30)\\n2024;800 €;\\n"))
    Columns left out: 'Year' (dates).
    Blank cells left out: 1 in 'Flood'.
    >>> losses["Fire"].tolist(), losses.attrs["blanks"]
    ([1200.5, 800.0], {'Fire': 0, 'Flood': 1})
    >>> read_losses(StringIO("risk,value,probability\\nfire,0,90%\\nfire,50,10%\\n"))
    {'fire': {0.0: 0.9, 50.0: 0.1}}
    """
    options = Options(
        columns=None if columns is None else _texts("columns", columns),
        shape=None if shape is None else _checks.choice("shape", shape, ("observations", "probabilities")),
        decimal=None if decimal is None else _checks.choice("decimal", decimal, (".", ",")),
        delimiter=_text("delimiter", delimiter),
        encoding=_text("encoding", encoding),
        header=None if header is None else 0 if header is False else _row_number(header),
        sheet=_text("sheet", sheet),
        missing=MISSING | set(map(key, _texts("missing", missing))),
        zeros=frozenset(map(key, _texts("zeros", zeros))),
        normalise=_checks.flag("normalise", normalise),
    )
    quiet = _checks.flag("quiet", quiet)
    if options.columns == ():
        raise ValueError("columns must name at least one risk, got none")
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter must be one character such as ',' or ';', got {delimiter!r}")

    data, report = content(path), Report()
    if is_workbook(data):
        rows, delimiter = sheet_rows(data, options.sheet, report), ""
    else:
        rows, delimiter = split(as_utf8(data, options.encoding, report), options)
    del data
    found = columns_of(rows, options, report)
    # Sums that look for totals and probabilities may overflow, and then simply find none.
    with np.errstate(over="ignore", invalid="ignore"):
        if table := find_table(found, options, report):
            losses = read_table(table, found, delimiter, options, report)
        else:
            losses = read_observations(found, delimiter, options, report)
    report.skipped_rows = dict(sorted(report.skipped_rows.items()))
    losses.attrs = asdict(report)
    if not quiet:
        for sentence in describe(losses.attrs):
            print(sentence)
    return losses


def _row_number(header: Any) -> int:
    try:
        return _checks.integer("header", header, least=1)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{error}; rows count from 1, and False means that there is no header") from None


def _text(name: str, value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {_checks.brief(value)}")
    return value


def _texts(name: str, value: Any) -> tuple[str, ...]:
    items = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    if not all(isinstance(item, str) for item in items):
        raise TypeError(f"{name} must be a string or a list of strings, got {_checks.brief(value)}")
    return items
