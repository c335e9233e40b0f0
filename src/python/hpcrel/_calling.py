"""From a call of one of the package's functions to its result, its warning or its exception."""

from __future__ import annotations

import json
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ._functions import takes_arrays, vectorized
from ._models import Model, Source, path_of, source_of
from ._options import arguments_of, in_keywords
from ._process import BAD_INPUT, Output, error_of, execute
from ._result import Document, Result, SampledDocument
from .errors import DoubtfulWarning, InputError, ModelError, ToolError

R = TypeVar("R", bound=Result)
D = TypeVar("D", bound=Document)

Functions = Mapping[str, Callable[..., Any]]

CALLS_ON_ARRAYS = 10_000_000
WARNINGS_SHOWN = 6


def call(kind: type[R], command: str, source: Source | None, given: Mapping[str, Any]) -> R:
    """Runs a command that gives only JSON."""
    options = dict(given)
    output = _execute(command, source, _take_functions(source, options), options, [])
    return _finish(kind(json.loads(output.out)), output)


def analyse(kind: type[D], command: str, model: Model, given: Mapping[str, Any]) -> D:
    """Runs a command on a model, and keeps its result in every format."""
    source, options = source_of(model), dict(given)
    functions = _take_functions(source, options)
    is_cheap = functions and all(map(takes_arrays, functions.values()))
    if is_cheap and not (options["solver"] or options.get("batch_solver")) and options.get("max_calls") is None:
        options["max_calls"] = CALLS_ON_ARRAYS

    with tempfile.TemporaryDirectory(prefix="hpcrel") as folder:
        files = {"text": Path(folder, "result.txt"), "CSV": Path(folder, "result.csv")}
        extra = [f"--save={file}" for file in files.values()]
        if (report := options.pop("report", True)) is not False:
            files["report"] = Path(folder, "report.html") if report in (True, None) else Path(path_of(report))
        export, count = options.pop("export_failures", None), options.pop("export_count", None)
        if export is not None or count is not None:
            files["failures"] = Path(folder, "failures.csv") if export is None else Path(path_of(export))
        extra += arguments_of(
            {"report": files.get("report"), "export_failures": files.get("failures"), "export_count": count}
        )

        before = {name: _stamp(file) for name, file in files.items()}
        output = _execute(command, source, functions, options, extra)
        formats = {name: file.read_text("utf-8") for name, file in files.items() if _stamp(file) != before[name]}

    again = arguments_of({**options, "checkpoint": None}) if issubclass(kind, SampledDocument) else []
    return _finish(kind(json.loads(output.out), formats, [command, *again]), output)


def _stamp(file: Path) -> tuple[int, int] | None:
    """Tells a file that the tool has written from an older one of that name."""
    return (file.stat().st_ino, file.stat().st_mtime_ns) if file.is_file() else None


def _take_functions(source: Source | None, options: dict[str, Any]) -> Functions:
    """The functions of the model and of the option `solver`, which keeps only its commands."""
    own, solvers = source.functions if source else {}, options.get("solver") or {}
    if not isinstance(solvers, Mapping):
        raise TypeError('solver is a dict of functions or commands, such as {"frame": "python3 frame.py"}.')
    if twice := sorted(own.keys() & solvers.keys()):
        raise InputError(f"The solver '{twice[0]}' is a function of the model already.")

    options["solver"] = {name: solver for name, solver in solvers.items() if not callable(solver)}
    functions = {**own, **{name: solver for name, solver in solvers.items() if callable(solver)}}
    if options.pop("vectorized", False):
        return {name: vectorized(function) for name, function in functions.items()}
    return functions


def _execute(
    command: str, source: Source | None, functions: Functions, options: Mapping[str, Any], extra: list[str]
) -> Output:
    arguments = [command, *arguments_of(options), *extra, "--format=json", *(["--", source.operand] if source else [])]
    output = execute(
        arguments, source.content if source else b"", functions, options.get("solver_jobs") not in (None, 1)
    )
    if output.exit == BAD_INPUT and source and (faults := source.faults(output.error)):
        raise ModelError(faults)
    if not output.out.endswith("}\n"):
        raise error_of(output)
    return output


def _finish(result: R, output: Output) -> R:
    if output.exit not in (0, 1, 130):
        error = error_of(output)
        if isinstance(error, ToolError):
            error.result = result
        raise error

    if "status" in result and result["status"] != "ok":
        found = [f"\n  {each.code}: {in_keywords(each.message)}" for each in getattr(result, "warnings", [])]
        warning = DoubtfulWarning(
            f"The result of {result.command} is {result['status']}." + "".join(found[:WARNINGS_SHOWN])
        )
        warning.result = result
        warnings.warn(warning, stacklevel=_callers_level())
    return result


def _callers_level() -> int:
    level, frame = 1, sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
