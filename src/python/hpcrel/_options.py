"""Keyword arguments as the tool's options."""

from __future__ import annotations

import difflib
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict

from ._models import path_of

Path = str | os.PathLike[str]
Axes = Mapping[str, Iterable[float] | str | float] | str
Method = Literal[
    "mean-value", "form", "sorm", "crude", "importance", "cross-entropy", "line", "subset", "quasi-monte-carlo",
    "quasi-line",
]  # fmt: skip


class HardwareOptions(TypedDict, total=False):
    threads: int | None
    backend: Literal["auto", "simd", "cuda", "opencl", "ilgpu-cpu"] | None
    device: int | None


class SolverOptions(HardwareOptions, total=False):
    solver: Mapping[str, str | Callable[..., Any]] | None
    vectorized: bool
    batch_solver: Mapping[str, str] | None
    solver_jobs: int | None
    solver_timeout: float | None


class SamplingOptions(HardwareOptions, total=False):
    cov: float | None
    samples: float | None
    max_samples: float | None
    time_limit: float | None
    seed: int | None
    prove: bool


class Options(SamplingOptions, SolverOptions, total=False):
    """What every analysis of a model takes. None leaves the tool's default."""

    set: Mapping[str, float] | None
    target_beta: float | None
    target_pf: float | None
    max_calls: float | None
    checkpoint: Path | None
    report: Path | bool


class ExportOptions(Options, total=False):
    export_failures: Path | None
    export_count: int | None


class DesignOptions(Options, total=False):
    sampled: bool
    range: tuple[float, float] | str | None
    characteristic: Mapping[str, float | str] | None


# Options whose value is a few numbers between colons, and those that are repeated for each of several names.
COLONS = {"range", "factors"}
REPEATED = {"solve", "set", "vary", "over", "characteristic"}
PATHS = {"checkpoint", "report", "export_failures", "output", "score", "export", "from"}


def check_keywords(function: str, given: Iterable[str], kind: type) -> None:
    known = kind.__annotations__
    for key in given:
        if key not in known:
            hint = "".join(f" Did you mean '{near}'?" for near in difflib.get_close_matches(key, known, 1))
            raise TypeError(
                f"{function}() got an unexpected keyword argument '{key}'."
                + (hint or f" To change a model's value, use set={{'{key}': ...}}.")
            )


def arguments_of(options: Mapping[str, Any]) -> list[str]:
    arguments = []
    for key, value in options.items():
        flag = "--" + key.replace("_", "-")
        value = value.tolist() if hasattr(value, "tolist") and not hasattr(value, "items") else value
        if value is None or value is False:
            continue
        if value is True:
            arguments.append(flag)
        elif hasattr(value, "items"):
            arguments += [f"{flag}={name}={_text(part)}" for name, part in value.items()]
        elif key in REPEATED and not isinstance(value, str):
            arguments += [f"{flag}={part}" for part in value]
        else:
            arguments.append(f"{flag}={path_of(value) if key in PATHS else _text(value, key in COLONS)}")
    return arguments


def in_keywords(message: str) -> str:
    """A message of the tool, with its options spelt as keyword arguments."""
    message = re.sub(r"\n+See 'hpcrel \w+ --help'\.", "", message)
    return re.sub(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)", lambda flag: f"`{flag[1].replace('-', '_')}`", message)


def _text(value: Any, colons: bool = False) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return (":" if colons else ",").join(map(_text, value))
    if not hasattr(value, "__float__"):
        raise TypeError(f"An option's value is a number or a text, not {type(value).__name__}.")
    return repr(float(value))
