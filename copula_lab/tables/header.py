"""Tell the header from the titles above it and the numbers below it."""

import re
from collections import Counter
from typing import NamedTuple

from .numerals import is_date, is_number, pattern_of
from .reading import Options, UnclearFile, key, tidy


class Row(NamedTuple):
    """A row that is not blank, with its `number` in the file."""

    number: int
    cells: list[str]


def find_header(rows: list[Row], options: Options) -> Row | None:
    """The header among the first rows: of those above the numbers, the one with most words."""
    if options.header is not None:
        chosen = next((row for row in rows if row.number == options.header), None)
        if options.header and chosen is None:
            raise UnclearFile(
                f"header must be the number of a row with names, got {options.header}", "header"
            )
        return chosen
    numbers = [{i for i, cell in enumerate(row.cells) if is_number(cell)} for row in rows]
    counts = Counter(i for found in numbers[len(rows) // 2 :] for i in found)
    counts = counts or Counter(i for found in numbers for i in found)
    numeric = {i for i, count in counts.items() if 4 * count >= max(counts.values())}
    if not numeric:
        return rows[0]
    start = next((k for k, found in enumerate(numbers) if len(found & numeric) >= min(2, len(numeric))), 30)

    width = max(len(row.cells) for row in rows[min(start, len(rows) - 1) :])
    best, most, has_data = None, 0, False
    for row, found in zip(rows[:start], numbers, strict=False):
        words = {index for index in _words(row, options) if index < width}
        is_tie = best is not None and len(words) == most and not found
        if words & numeric and (len(words) > most or (is_tie and best and _is_title(best, row, has_data))):
            best, most, has_data = row, len(words), False
        else:
            has_data |= bool(found) and not words
    first = rows[min(start, len(rows) - 1)]
    if best is None or len(_words(first, options)) and most < len(numeric):
        _refuse_numbers_as_names(first)
    return best


def _words(row: Row, options: Options) -> set[int]:
    """The positions of the cells that could be names."""
    texts = {i: cell for i, cell in enumerate(row.cells) if key(cell) and not is_number(cell)}
    words = {i for i, cell in texts.items() if key(cell) not in options.missing | options.zeros}
    # NA is a missing value in a row of data, but North America among other names.
    has_names = any(not is_date(pattern_of(texts[i])) for i in words) and not any(map(is_number, row.cells))
    return set(texts) if has_names else words


def _is_title(upper: Row, lower: Row, has_data: bool) -> bool:
    """Of two rows with equally many words, whether the upper is a title rather than the header."""

    def is_prose(row: Row) -> bool:
        return any(len(cell.split()) > 2 or tidy(cell).endswith(":") or cell[:1] == "#" for cell in row.cells)

    is_apart = lower.number > upper.number + 1 and not has_data
    is_wider = len(upper.cells) > len(lower.cells) and not has_data
    return not is_units(lower) and (is_apart or is_wider or (is_prose(upper) and not is_prose(lower)))


def is_units(row: Row) -> bool:
    """Whether the row holds only units, such as EUR or (days), or the rule under a header."""
    cells = [tidy(cell) for cell in row.cells if tidy(cell)]
    if set(cells) == {"-"} and tidy(row.cells[0]):  # more likely a row of accountants' zeros
        return False
    return not any(map(is_number, cells)) and all(
        re.fullmatch(r"[(\[].*[)\]]|-|[-=_]{3,}|[kmT]?(EUR|USD|GBP|CHF|[€$£])|%", cell) for cell in cells
    )


def _refuse_numbers_as_names(row: Row) -> None:
    """Years side by side, or pandas' default 0, 1, 2, may be names as well as losses."""
    cells = [tidy(cell) for cell in row.cells if is_number(cell)]
    if len(cells) > 1 and all(cell.isdecimal() for cell in cells):
        first = int(cells[0])
        if (first == 0 or 1900 < first < 2100) and list(map(int, cells)) == [
            *range(first, first + len(cells))
        ]:
            raise UnclearFile(
                f"row {row.number} ({', '.join(cells[:4])}) may hold names or losses. "
                f"Give header={row.number} for names, or header=False for losses",
                "header",
            )
