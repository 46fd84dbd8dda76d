"""The docs list the statements as they are."""

import runpy
from pathlib import Path

from copula_lab import proofs

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "statement_table.py"))


def test_the_table_in_the_docs_is_current():
    page = TOOL["PAGE"].read_text(encoding="utf-8")
    assert TOOL["refreshed"](page) == page, "run python tools/statement_table.py"


def test_every_statement_has_one_row_of_four_cells():
    rows = [line for line in TOOL["table"]().splitlines() if line.startswith("| `")]
    assert [row.split("`")[1] for row in rows] == proofs.names()
    assert {row.replace(r"\|", "").count("|") for row in rows} == {5}


def test_the_course_has_forty_statements_proved_or_exact():
    assert sum(proofs.read(name).kind != "numerical" for name in proofs.names()) >= 40
