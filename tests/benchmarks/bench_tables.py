"""Time `read_losses` on a million rows of five risks, beside pandas told the format: ``[--cpu]``."""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import copula_lab as cl
from copula_lab._progress import SILENCE_VARIABLE

ROWS = 1_000_000
clock = time.process_time if "--cpu" in sys.argv else time.perf_counter


def timed(function, *arguments, **options):
    start = clock()
    result = function(*arguments, **options)
    return result, clock() - start


def main():
    os.environ[SILENCE_VARIABLE] = "1"
    # Formatting takes longer than reading, so each file repeats a block of rows.
    block = np.random.default_rng(0).lognormal(6, 2, (ROWS // 10, 5)) - 20
    german = str.maketrans(",.", ".,")
    forms = {
        "two decimals": (",", lambda x: f"{x:.2f}", "utf-8", {}),
        "17 digits": (",", repr, "utf-8", {}),
        "1.234,56 € in cp1252": (";", lambda x: f"{x:,.2f} €".translate(german), "cp1252", {"dtype": str}),
    }
    print("| figure | target | measured | pandas.read_csv |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "losses.csv")
        for name, (delimiter, write, encoding, options) in forms.items():
            lines = "".join(delimiter.join(map(write, row)) + "\n" for row in block.tolist())
            path.write_text(delimiter.join("abcde") + "\n" + 10 * lines, encoding=encoding)
            losses, seconds = timed(cl.read_losses, path, quiet=True)
            np.testing.assert_allclose(losses[-len(block) :], block, rtol=0, atol=0.00501)
            peer = timed(pd.read_csv, path, sep=delimiter, encoding=encoding, **options)[1]
            size, remark = path.stat().st_size / 1e6, ", as text" if options else ""
            print(f"| 1,000,000 × 5, {name} ({size:.0f} MB) | 5 s | {seconds:.1f} s | {peer:.1f} s{remark} |")
    bracket, seconds = timed(cl.worst_var, losses[:10_000], 0.99)
    width = bracket.width / bracket.high
    print(f"| worst VaR of 5 × 10,000 observations | 2 s | {seconds:.1f} s, width {width:.0e} | |")


if __name__ == "__main__":
    main()
