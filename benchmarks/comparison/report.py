"""The list of measures, and the rows in which they report."""
import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Optional


@dataclass(frozen=True)
class Row:
    """One figure, the target it should reach, and what it was worked out from."""
    label: str
    value: float
    unit: str
    at_least: Optional[float] = None
    at_most: Optional[float] = None
    detail: str = ""

    def verdict(self) -> str:
        low, high = self.at_least, self.at_most
        if low is None and high is None:
            return ""
        met = (low is None or self.value >= low) and (high is None or self.value <= high)
        target = f"at least {low:g}" if high is None else f"at most {high:g}" if low is None else f"{low:g} to {high:g}"
        return f"{'met' if met else 'MISSED'}: {target}"


Measure = Callable[..., Iterable[Row]]
MEASURES: dict[str, Measure] = {}


def measure(name: str) -> Callable[[Measure], Measure]:
    """Lists a function of a Session under a name. Its docstring is its line of help."""
    return lambda function: MEASURES.setdefault(name, function)


def print_rows(rows: list[Row]) -> None:
    cells = [(row.label, f"{float(f'{row.value:.3g}'):g} {row.unit}", row.verdict(), row.detail) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for line in cells:
        print("  " + "  ".join(cell.ljust(width) for cell, width in zip(line, widths) if width).rstrip(), flush=True)


def describe_machine() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = re.search(r"model name\s*: (.*)", info)
    vectors = next((flag for flag in ("avx512f", "avx2", "asimd") if flag in info), "unknown vector unit")
    return (f"{name[1] if name else platform.machine()}, {vectors}, {os.cpu_count()} cores, "
            f"load {os.getloadavg()[0]:.1f} at the start.")
