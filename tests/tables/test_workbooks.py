"""Workbooks in the xlsx format."""

import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

from copula_lab.tables import source

ROWS = [["a", "b"], [1.234, 5], [2, 6]]


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


def test_true_numbers_are_exact_beside_numbers_stored_as_text(read):
    day = datetime.date(2024, 1, 31)
    rows = [
        ["Ledger"],
        [],
        [None, "when", "a", "b"],
        [None, day, 1.234, "1.200,5 €"],
        [None, day, -1e-7, "1.234"],
    ]
    losses = read(workbook(only=rows))
    assert losses.to_dict("list") == {"a": [1.234, -1e-7], "b": [1200.5, 1234]}
    assert losses.attrs["left_out"] == {"when": "dates"}


def test_a_spreadsheet_stores_percentages_as_fractions(read):
    rows = [["Risk", "Value", "Probability %"], ["fire", 0, 0.9], [None, 5, 0.1]]
    assert read(workbook(only=rows)) == {"fire": {0: 0.9, 5: 0.1}}


def test_sheets(read):
    assert read(workbook(cover=[["Read me"]], data=ROWS))["a"].tolist() == [1.234, 2]
    two = workbook(old=ROWS, new=[["a", "b"], [7, 8], [9, 9]])
    with pytest.raises(ValueError, match="'old', 'new' each hold numbers.*sheet="):
        read(two)
    assert read(two, sheet="NEW")["a"].tolist() == [7, 9]
    with pytest.raises(ValueError, match="sheet must be one of 'old', 'new'"):
        read(two, sheet="newest")


@pytest.mark.parametrize("cell", [True, "#DIV/0!", datetime.date(2024, 1, 31)])
def test_other_cells_among_numbers_are_refused(read, cell):
    with pytest.raises(ValueError, match="row 4, column 'a'"):
        read(workbook(only=[*ROWS, [cell, 7]]))


def test_a_formula_gives_its_stored_result_and_is_never_a_blank(read):
    unsaved = workbook(only=[*ROWS, ["=B4*2", 7]])
    with pytest.raises(ValueError, match="row 4, column 'a'.*formula without a stored result"):
        read(unsaved)
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(unsaved)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v>14</v>").replace(b"<v />", b"<v>14</v>")
            new.writestr(name, part)
    assert read(saved.getvalue())["a"].tolist() == [1.234, 2, 14]


def test_the_limit_is_on_the_unpacked_size(read, monkeypatch):
    packed = workbook(only=ROWS)
    monkeypatch.setattr(source, "MAX_BYTES", len(packed) + 1)
    with pytest.raises(ValueError, match="the unpacked workbook"):
        read(packed)
