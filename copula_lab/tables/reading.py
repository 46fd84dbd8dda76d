"""One call's options, what it has to report, and the error that names a way out."""

import unicodedata
from dataclasses import dataclass, field
from typing import Any


class UnclearFile(ValueError):
    """The file is ambiguous or wrong. `options` are the arguments of `read_losses` that can settle it."""

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(message)
        self.options = options


def tidy(text: str) -> str:
    """Without stray spaces, line breaks and invisible marks."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def key(text: str) -> str:
    """What two names share if they differ only in spaces and letter case."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x202A, 0x202C, 0x2060, 0x1A])
#: What programs write for a missing value. A typed "n/a" or "-" may mean zero, so it is not among them.
MISSING = frozenset({"", "na", "nan", "#n/a", "<na>", "null"})


@dataclass(frozen=True)
class Options:
    """The checked arguments of `read_losses`; `missing` and `zeros` hold keys."""

    columns: tuple[str, ...] | None
    shape: str | None
    decimal: str | None
    delimiter: str | None
    encoding: str | None
    header: int | None  # 0: there is none
    sheet: str | None
    missing: frozenset[str]
    zeros: frozenset[str]
    normalise: bool


@dataclass
class Report:
    """All that was in the file and is not in the result, and all that was assumed."""

    left_out: dict[str, str] = field(default_factory=dict)
    blanks: dict[str, int] = field(default_factory=dict)
    skipped_rows: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def describe(attrs: dict[Any, Any]) -> list[str]:
    """The sentences that tell a reader what a result's `attrs` tell a program."""
    lists = {
        "Columns left out": [f"{name!r} ({reason})" for name, reason in attrs["left_out"].items()],
        "Rows left out": [f"{row} ({reason})" for row, reason in attrs["skipped_rows"].items()],
        "Blank cells left out": [
            f"{count:,} in {name!r}" for name, count in attrs["blanks"].items() if count
        ],
    }
    return [f"{title}: {some(items)}." for title, items in lists.items() if items] + list(attrs["notes"])


def some(items: list[str], most: int = 20) -> str:
    """A list in words, cut short if it is long."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
