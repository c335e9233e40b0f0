"""What results can do beyond showing their keys."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _tables
from ._options import arguments_of
from ._process import error_of, execute
from ._record import Record
from .errors import InputError, ToolError


class Result(Record):
    """What a command of the tool printed."""

    schema: int
    command: str

    def to_json(self) -> str:
        """The JSON, which `repeat` takes."""
        return json.dumps(self._data, indent=2, ensure_ascii=False) + "\n"


class Document(Result):
    """The result of an analysis of a model, in each format that the tool wrote."""

    def __init__(self, data: dict[str, Any], formats: Mapping[str, str], arguments: Sequence[str]) -> None:
        super().__init__(data)
        self._formats = dict(formats)
        self._arguments = list(arguments)

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self) -> str:
        """What the tool prints for a reader."""
        return self._format("text")

    def to_csv(self) -> str:
        return self._format("CSV")

    def to_html(self) -> str:
        """The report, as a page that needs no other file."""
        return self._format("report")

    def to_pandas(self) -> Any:
        """The CSV as a DataFrame: a row for each point of a sweep, step in time, mode or variable. Needs pandas."""
        return _tables.data_frame(self.to_csv())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .json, .html, .csv or .txt file."""
        file = Path(path).expanduser()
        writers = {".json": self.to_json, ".html": self.to_html, ".csv": self.to_csv, ".txt": self.to_text}
        if file.suffix.lower() not in writers:
            raise InputError(f"'{path}' must end in one of {', '.join(writers)}.")
        file.write_bytes(writers[file.suffix.lower()]().encode())

    def _format(self, name: str) -> str:
        if name not in self._formats:
            raise InputError(f"This result has no {name}: it was switched off, or could not be written.")
        return self._formats[name]

    def _repr_html_(self) -> str | None:
        if "report" not in self._formats:
            return None

        # A frame keeps the report's styles and the notebook's apart.
        page = self.to_html().replace("&", "&amp;").replace('"', "&quot;")
        style = "width: 100%; height: 45em; border: 1px solid #ccd2d8; resize: vertical"
        return f'<iframe title="Report" sandbox="allow-same-origin" style="{style}" srcdoc="{page}"></iframe>'

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._formats.get("text", repr(self)))


class SampledDocument(Document):
    """A result that can give its failure samples."""

    def failure_samples(self, count: int | None = None) -> Any:
        """Up to `count` (10,000) samples that failed, with weights that sum to Pf.

        They come as a DataFrame or, without pandas, as a dict of columns. The analysis runs again for them, unless it
        was given `export_count`.
        """
        text = self._formats.get("failures") if count is None else None
        text = text or self._export(count)
        return _tables.data_frame(text) if _tables.has_pandas() else _tables.columns_of(text)

    def _export(self, count: int | None) -> str:
        if "solver_calls" in self._data:
            raise InputError(
                "A model with a function or a solver has no failure samples; `checkpoint` keeps its calls."
            )

        with tempfile.TemporaryDirectory(prefix="hpcrel") as folder:
            file = Path(folder, "failures.csv")
            export = arguments_of({"export_failures": file, "export_count": count})
            output = execute([*self._arguments, *export, "--format=json", "-"], self._data["run"]["model"].encode())
            if output.exit not in (0, 1) or not file.exists():
                raise error_of(output)
            if json.loads(output.out)["samples"] != self._data["samples"]:
                raise ToolError("The analysis was cut short, and cannot be repeated. Give it `export_count` instead.")
            return file.read_text("utf-8")
