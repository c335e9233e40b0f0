"""What the package raises and warns of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class HpcrelError(Exception):
    """The base of this package's exceptions."""


class InputError(HpcrelError, ValueError):
    """An option, a checkpoint or a model is not valid."""


class ModelFault(NamedTuple):
    """One fault in a model. `line` counts from 1 and `text` is that line, if the fault belongs to one."""

    file: str
    line: int | None
    message: str
    text: str | None = None

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.message}" + (f"\n    {self.text}" if self.text else "")


class ModelError(InputError):
    """A model is not valid. `errors` holds all of its faults."""

    def __init__(self, errors: Sequence[ModelFault]) -> None:
        super().__init__(errors)
        self.errors = list(errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class ToolError(HpcrelError, RuntimeError):
    """A fault of a device, a solver, a file or the tool. `result` is the result, if it came before the fault."""

    result: Any = None


class DoubtfulWarning(UserWarning):
    """A result was returned, but its status is not "ok". `result` is that result."""

    result: Any = None
