"""Which columns are risks, and which are dates, labels and row numbers."""

import re
from collections.abc import Sequence

import numpy as np

from .._types import Array
from .cells import Column
from .numerals import is_almost_number, is_date
from .reading import UnclearFile, key, some

_DATE = re.compile(r"(.* )?(?<!\bto )(date|datum|fecha|timestamp|datetime)|date .*")
_PERIOD = re.compile(
    r"((accident|calendar|fiscal|policy|underwriting|loss|report|reporting) )?"
    r"(year|yr|quarter|month|week|day|period|jahr|monat|année|annee|mois|año|mes|vuosi)|time"
)
_IDENTIFIER = re.compile(r"(.* )?(id|code|key)|id .*|zip|postcode|unnamed \d+|row ?(names?|num|number|no)?")
_COUNTER = re.compile(
    r"(.* )?(no|nr|num|number|nummer)|#|n|i|t|idx|index|obs|observation|record|case|ref|reference"
    r"|policy|account|line|seq|scenario|sim|simulation|trial|run|iteration|sample|person|zeile|"
)
_LABEL = re.compile(r"(.* )?(name|label|notes?|comments?|remarks?|description|ref|reference|region|type)")
#: A first column that counts 1, 2, 3 for this long is no risk, whatever its name.
_LONG_RUN = 10


def words(name: str) -> str:
    """A name in lower case with single spaces: PolicyID and policy_id both give "policy id"."""
    return " ".join(re.findall(r"[^\W_]+|[#%]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def why_no_risk(column: Column, is_first: bool) -> str | None:
    """What the column holds, if not losses. Text among numbers is left for the reading to refuse."""
    numbers, texts = int(np.sum(column.is_numeral | column.is_zero)), int(column.is_text.sum())
    name = words(column.name) if column.is_named else ""
    if not numbers and not texts:
        return "empty"
    if _DATE.fullmatch(name):
        return "dates"
    if texts:
        return _kind_of_text(column, name, numbers, texts)
    if any(form and (form.currency or form.percent or form.negative) for form in column.numerals):
        return None
    is_marked = any(
        form and (form.power or form.digits.removesuffix(b".").strip(b"9")) for form in column.numerals
    )
    if _PERIOD.fullmatch(name) and name != "time":
        return "dates"
    could_count = (
        is_first
        or name == "time"
        or "year" in name
        or _IDENTIFIER.fullmatch(name)
        or _COUNTER.fullmatch(name)
    )
    if not could_count or (is_marked and not _IDENTIFIER.fullmatch(name)):
        return None
    values = column.numbers(".")[column.is_numeral]
    if not len(values) or np.any(values != np.rint(values)):
        return None
    return _kind_of_whole_numbers(values, name, is_first)


def _kind_of_text(column: Column, name: str, numbers: int, texts: int) -> str | None:
    dates = int(column.where([is_date(pattern) for pattern in column.patterns]).sum())
    if 2 * dates > numbers + texts or _PERIOD.fullmatch(name):
        return "dates"
    is_label = _LABEL.fullmatch(name) or (name and _COUNTER.fullmatch(name))
    # "North region" may be a risk with a slip in it; a bare "region" is not.
    if _IDENTIFIER.fullmatch(name) or (is_label and (texts > numbers or " " not in name and len(name) > 1)):
        return "labels"
    almost = column.where([is_almost_number(pattern) for pattern in column.patterns]) & column.is_text
    if 2 * almost.sum() > texts:
        return None
    # A risk may say "none" in most rows; labels that now and then are numbers have many different words.
    kinds = len({key(column.cell(index)) for index in np.flatnonzero(column.is_text)[:1000]})
    return "labels" if not numbers or (4 * numbers <= texts and kinds > 3) else None


def _kind_of_whole_numbers(values: Array, name: str, is_first: bool) -> str | None:
    steps = np.diff(values)
    is_run = len(values) > 1 and bool(np.all(steps == 1) or np.all(steps == -1))
    counts_rows = is_run and values.min() in (0, 1)
    are_years = bool(np.all((values >= 1900) & (values <= 2100)))
    if are_years and ("year" in name.split() or (is_first and is_run and len(values) > 2)):
        return "dates"
    if is_first and len(values) > 2 and _are_compact_dates(values):
        return "dates"
    if name and _IDENTIFIER.fullmatch(name):
        return "row numbers" if counts_rows else "labels"
    if counts_rows and name and (_COUNTER.fullmatch(name) or name == "time"):
        return "row numbers"
    if is_first and is_run and len(values) >= _LONG_RUN:
        return "row numbers"
    if len(name) > 1 and _COUNTER.fullmatch(name) and len(np.unique(values)) == len(values):
        return "labels"
    return None


def _are_compact_dates(values: Array) -> bool:
    """Whether all have the form 20240131."""
    year, month, day = values // 10_000, values // 100 % 100, values % 100
    return bool(
        np.all((year >= 1900) & (year <= 2100) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31))
    )


def pick(wanted: Sequence[str], names: Sequence[str]) -> list[int]:
    """The positions of the `wanted` names, in whatever letter case."""
    positions = []
    for name in wanted:
        found = [k for k, other in enumerate(names) if other == name]
        found = found or [k for k, other in enumerate(names) if key(other) == key(name)]
        if len(found) != 1 or found[0] in positions:
            raise UnclearFile(
                f"columns must be different names among {some(list(map(repr, names)))}, got {name!r}",
                "columns",
            )
        positions += found
    return positions
