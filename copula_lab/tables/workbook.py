"""Rows of cells from an xlsx workbook."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

from .numerals import is_number
from .reading import Report, UnclearFile, key, some
from .source import check_size


def is_workbook(data: bytes) -> bool:
    """Whether this is a zip archive, as every xlsx file is, whatever its name."""
    return data.startswith(b"PK\x03\x04")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would drop on saving.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            yield
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, ParseError):
        raise ValueError(
            "the file is a damaged workbook or another kind of archive; save the table as CSV or .xlsx"
        ) from None


def sheet_rows(data: bytes, sheet: str | None, report: Report) -> Iterator[list[str]]:
    """The rows of the chosen sheet, or of the only one with a table of numbers."""
    from openpyxl import load_workbook

    with _reading():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), "the unpacked workbook")
        book = load_workbook(io.BytesIO(data), read_only=True)
        for page in book.worksheets:
            page.reset_dimensions()  # some programs declare too few rows
        chosen = _choose(book.worksheets, sheet)
        if len(book.worksheets) > 1 and sheet is None:
            report.notes.append(f"Only the sheet {chosen.title!r} was read; sheet= chooses another.")
        results = None
        for number, row in enumerate(chosen.iter_rows()):
            if results is None and any(cell.data_type == "f" for cell in row):
                # openpyxl gives either formulas or their stored results, and a missing result as a blank.
                twin = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[chosen.title]
                twin.reset_dimensions()
                results = islice(twin.iter_rows(), number, None)
            stored = row if results is None else next(results)
            cells = [_text(_value(cell, result)) for cell, result in zip(row, stored, strict=True)]
            while cells and not cells[-1]:  # formatting alone can make a row thousands of cells wide
                cells.pop()
            yield cells


def _value(cell: Any, result: Any) -> Any:
    is_lost = cell.data_type == "f" and result.value is None and result.data_type == "n"
    return getattr(cell.value, "text", cell.value) if is_lost else result.value


def _text(value: Any) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # Without a decimal mark, a true number is neither ambiguous nor a clue to numbers stored as text.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else str(value)


def _choose(pages: list[Any], sheet: str | None) -> Any:
    names = some([repr(page.title) for page in pages])
    if sheet is not None:
        for page in pages:
            if key(page.title) == key(sheet):
                return page
        raise UnclearFile(f"sheet must be one of {names}, got {sheet!r}", "sheet")
    visible = [page for page in pages if page.sheet_state == "visible"] or pages
    tables = [page for page in visible if len(visible) > 1 and _has_table(page)] or visible[:1]
    if len(tables) != 1:
        raise UnclearFile(
            f"the sheets {some([repr(page.title) for page in tables])} each hold numbers; "
            "choose one with sheet=",
            "sheet",
        )
    return tables[0]


def _has_table(page: Any) -> bool:
    rows = islice(page.iter_rows(values_only=True), 200)
    return sum(any(is_number(text) or text[:1] == "=" for text in map(_text, row)) for row in rows) > 1
