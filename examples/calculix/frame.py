"""Runs CalculiX on frame.inp for each line of inputs, and prints the sway and the thrust at the right foot."""

import subprocess
import sys
import tempfile
from pathlib import Path

DECK = Path(__file__).with_name("frame.inp").read_text()
LEFT_EAVE, RIGHT_EAVE, RIGHT_FOOT = "9", "17", "25"


def analyse(folder: Path, modulus: float, depth: float, wind: float, hoist: float) -> str:
    # CalculiX reads no more than 20 characters of a number.
    values = {"E": modulus, "depth": depth, "right": wind, "up": -hoist}
    (folder / "job.inp").write_text(DECK.format(**{name: f"{value:.10e}" for name, value in values.items()}))
    run = subprocess.run(["ccx", "-i", "job"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if run.returncode != 0 or "*ERROR" in run.stdout:
        print(run.stdout[-500:], run.stderr, file=sys.stderr)
        return "nan"

    # Each row of the results is a node, and then its displacement or reaction along x, y and z.
    rows = [line.split() for line in (folder / "job.dat").read_text().splitlines()]
    x = {row[0]: float(row[1]) for row in rows if len(row) == 4}
    return f"{(x[LEFT_EAVE] + x[RIGHT_EAVE]) / 2},{-x[RIGHT_FOOT]}"


for line in sys.stdin:
    with tempfile.TemporaryDirectory() as scratch:
        print(analyse(Path(scratch), *map(float, line.split(","))), flush=True)
