"""The tool's CSV as a table."""

from __future__ import annotations

import contextlib
import csv
import importlib
import importlib.util
import io
import math
import re
from typing import Any

TEXT_COLUMNS = {"title", "name", "warnings"}
COUNT_COLUMNS = {"sample", "samples", "failures", "undefined", "calls", "design_points", "index"}
FLAGS = {"true": True, "false": False, "": None}


def columns_of(text: str) -> dict[str, list[Any]]:
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    return {name: _values(name, [row[k] for row in rows]) for k, name in enumerate(header)}


def has_pandas() -> bool:
    return importlib.util.find_spec("pandas") is not None


def data_frame(text: str) -> Any:
    return importlib.import_module("pandas").DataFrame(columns_of(text))


def _values(name: str, cells: list[str]) -> list[Any]:
    if name not in TEXT_COLUMNS:
        with contextlib.suppress(ValueError):
            number = int if name in COUNT_COLUMNS else float
            return [number(cell) if cell else math.nan for cell in cells]
        if FLAGS.keys() >= set(cells):
            return [FLAGS[cell] for cell in cells]

    # The apostrophe keeps a spreadsheet from running the text.
    return [re.sub("^'(?=[-=+@])", "", cell) for cell in cells]
