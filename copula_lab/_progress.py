"""A progress line for work that turns out to be slow."""

import os
import sys
import time
from types import TracebackType
from typing import Self

QUIET_SECONDS = 2.0
#: Stored notebooks and their tests set this variable, so that a slow machine changes no output.
SILENCE_VARIABLE = "COPULA_LAB_NO_PROGRESS"


class Progress:
    """Silent for two seconds, then one line on stderr that rewrites itself.

    Call `update` between short steps: those are also the moments at which an interrupt gets through.
    """

    def __init__(self, task: str) -> None:
        self._task = task
        self._due = float("inf") if os.environ.get(SILENCE_VARIABLE) else time.monotonic() + QUIET_SECONDS
        self._width = 0

    def update(self, done: float | str) -> None:
        """Report the fraction done, or a few words where no fraction is known."""
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.25
        line = f"{self._task}: {done if isinstance(done, str) else format(done, '.0%')} (interrupt to stop)"
        self._width = max(self._width, len(line))
        print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
