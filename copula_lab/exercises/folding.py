"""Keep what a solution cell prints out of sight."""

import html
import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout


@contextmanager
def folded() -> Iterator[None]:
    """Show what is printed inside the block behind a fold.

    JupyterLab opens a cell's collapsed output whenever the cell runs, so "Run All" would give answers away.
    """
    from IPython.display import display

    with redirect_stdout(io.StringIO()) as printed:
        yield
    text = printed.getvalue().rstrip()
    block = f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
    fold = f"<details><summary>What the solution code prints</summary>{block}</details>"
    display({"text/html": fold, "text/plain": text}, raw=True)
