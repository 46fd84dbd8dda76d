"""Run the chapters and store their outputs: ``python tools/refresh_notebooks.py [00 05 ...]``."""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from copula_lab._progress import SILENCE_VARIABLE

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    """Execute one chapter in place, keeping only what displays without a kernel."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": str(path.parent)}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # A stored widget has no model to show; its still picture and sentence remain.
            output.get("data", {}).pop(WIDGET_VIEW, None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, path)


def main(prefixes: list[str]) -> None:
    """Refresh the chapters whose names start with one of `prefixes`, or all."""
    os.environ[SILENCE_VARIABLE] = "1"
    paths = [
        path for path in sorted(NOTEBOOKS.glob("*.ipynb")) if path.name.startswith(tuple(prefixes) or "")
    ]
    if not paths:
        sys.exit(f"no chapter's name starts with {' or '.join(prefixes)}")
    for path in paths:
        start = time.perf_counter()
        refresh(path)
        print(f"{path.name}: {time.perf_counter() - start:.1f} s, {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main(sys.argv[1:])
