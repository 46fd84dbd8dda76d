"""How people write numbers and dates.

Everything here works on a cell's *pattern*, its text with each digit replaced by 9. A million cells have
only a few patterns, so each is parsed once.
"""

import re
from functools import lru_cache
from typing import NamedTuple

NINES = bytes.maketrans(b"012345678", b"999999999")

_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\$|[¢£¤¥₠-₿฿￥￡＄円元]|zł|Kč|kr\.?|S?Fr\.|Ft|lei|руб\.?|Rs\.?|(?i:euros?)"
    r"|(?i:USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|HKD|SGD|KRW|RUB)"
)
_MINUS = "-−–‐‑－"
_SPACE = r"\s\u200b\u200e\u200f\ufeff"
_NUMBER = re.compile(
    rf"'?(?P<before>(?:[{_SPACE}(+]|[{_MINUS}]|{_CURRENCY})*)"
    r"(?P<digits>[.,]?9(?:[9.,]|['’ \xa0\u202f\u2009](?=9))*)(?P<power>[eE][+-]?9+)?"
    rf"(?P<after>(?:[{_SPACE})%]|[{_MINUS}]|{_CURRENCY})*)"
)
#: By decimal mark: plain digits, groups of three with one kind of separator, or India's 12,34,567.
_DIGITS = {
    ".": re.compile(r"(9*|9{1,3}(?P<gap>[,'’\s])(999(?P=gap))*999|99?(,99)+,999)(\.9*)?"),
    ",": re.compile(r"(9*|9{1,3}(?P<gap>[.'’\s])(999(?P=gap))*999)(,9*)?"),
}
_DASH = re.compile(rf"(?:{_CURRENCY})\s*[-–]|[-–]\s*(?:{_CURRENCY})")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(?:(?:9999|99?)([-/.])99?\1(?:9999|99?)|9999[-/]99?|99?[-/]9999|99?:99)(?:[ t:,].*)?"
    rf"|(?:99?[-. ]*)?{_MONTH}[-, 9]*|9999[- ]?[qwm]99?|q9[-/ ]?9999"
)
#: A number with something stuck to it, such as 1.5k or a currency sign in the wrong code page.
_ALMOST = re.compile(
    r"[-+( ]*(?:[^\x00-\x7f]{1,3}|[<>~=])? ?[-(]?9[9.,' ]*"
    r"(?:(?<= )[^\W\d]{1,5}\.?|[kKmM]|[bm]n|[^\x00-\x7f]|\*)?\)?|=.+"
)


class Numeral(NamedTuple):
    """Where a number's parts lie in the UTF-8 bytes of a cell, and the decimal `marks` that make it valid."""

    marks: str
    start: int
    digits: bytes
    power: range
    negative: bool
    percent: bool
    currency: str

    @property
    def is_anglo(self) -> bool:
        """Whether a $ or £ stands before it, as where the comma parts thousands."""
        return self.start > 0 and self.currency in ("$", "US$", "£")

    @property
    def is_ambiguous(self) -> bool:
        """Whether the two marks give different numbers, as for 1,234."""
        return len(self.marks) == 2 and (b"," in self.digits or b"." in self.digits)


def is_accounting_zero(pattern: str) -> bool:
    """Whether it is a dash beside a currency sign, which is how a spreadsheet shows an amount of 0."""
    return _DASH.fullmatch(pattern.strip()) is not None


def pattern_of(text: str) -> str:
    """The text with each digit replaced by 9."""
    return text.encode().translate(NINES).decode()


@lru_cache(maxsize=4096)
def numeral(pattern: str) -> Numeral | None:
    """How to read cells of this pattern, or None if they are no numbers."""
    match = _NUMBER.fullmatch(pattern) if len(pattern) < 400 else None
    if match is None:
        return None
    before, digits, after = match["before"], match["digits"], match["after"]
    marks = "".join(mark for mark, form in _DIGITS.items() if form.fullmatch(digits))
    signs = sum(map((before + after).count, _MINUS + "("))
    if re.match(r"[.,][-–]", digits[-1] + after):  # 12,- is a round price, not a debt
        signs -= 1
    if not marks or signs + before.count("+") > 1 or before.count("(") != after.count(")"):
        return None
    start = len(pattern[: match.start("digits")].encode())
    end = start + len(digits.encode())
    currency = re.search(_CURRENCY, before + after)
    power = range(end, end + len(match["power"] or ""))
    return Numeral(
        marks, start, digits.encode(), power, signs > 0, "%" in after, currency[0] if currency else ""
    )


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return numeral(pattern_of(text)) is not None


def is_date(pattern: str) -> bool:
    """Whether the pattern is that of a date or a time."""
    return _DATE.fullmatch(pattern.strip().lower()) is not None


def is_almost_number(pattern: str) -> bool:
    """Whether the pattern is more likely a number that cannot be read than a label."""
    return _ALMOST.fullmatch(pattern.strip()) is not None and not is_date(pattern)
