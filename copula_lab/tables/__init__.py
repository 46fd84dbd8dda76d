"""Users' files: `read_losses`, and `NMES`, the path of the course's survey data.

A file passes through `source` (bytes and encoding), `delimited` or `workbook` (rows of text), `layout`
(header and body), then `observations` or `probabilities`. `cells` and `numerals` turn text into numbers.
"""

from pathlib import Path

from .api import read_losses

#: Four counts for 4,406 people; nmes1988.md beside it gives their origin, credit and licence.
NMES = Path(__file__).with_name("nmes1988.csv")

__all__ = ["NMES", "read_losses"]
