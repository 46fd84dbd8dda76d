"""Rewrite the table of statements in docs/verification.md; with --check, only say whether it is stale."""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

from copula_lab import proofs
from copula_lab.proofs.catalogue import scope_of

PAGE = Path(__file__).resolve().parents[1] / "docs" / "verification.md"
START, END = "<!-- statements: start -->", "<!-- statements: end -->"


def _text(words: str) -> str:
    """Words that Markdown leaves as they are inside a table."""
    return re.sub(r"([\\|*_<>$`])", r"\\\1", words)


def table() -> str:
    """A count of the statements, then a table for each chapter."""
    statements = [proofs.read(name) for name in proofs.names()]
    kinds = Counter(statement.kind for statement in statements)
    lines = [
        f"{len(statements)} statements: {kinds['proved']} proved, {kinds['exact']} exact and "
        f"{kinds['numerical']} numerical. Of these, {sum(not s.holds for s in statements)} are false claims "
        "that the check refutes."
    ]
    chapter = None
    for statement in statements:
        if statement.chapter != chapter:
            chapter = statement.chapter
            lines += [
                "",
                f"### Chapter {chapter}",
                "",
                "| statement | check | scope | source |",
                "|---|---|---|---|",
            ]
        cells = [
            f"`{statement.name}`<br>{_text(statement.claim)}",
            statement.kind if statement.holds else f"**false**, {statement.kind}",
            _text(scope_of(statement, {})),
            _text(statement.source),
        ]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def refreshed(page: str) -> str:
    """The page with a current table between its two markers."""
    return f"{page[: page.index(START)]}{START}\n{table()}\n{page[page.index(END) :]}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing; fail if the table is stale")
    check = parser.parse_args().check
    page = PAGE.read_text(encoding="utf-8")
    if not check:
        PAGE.write_text(refreshed(page), encoding="utf-8")
    elif refreshed(page) != page:
        print("docs/verification.md is out of date: run python tools/statement_table.py", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
