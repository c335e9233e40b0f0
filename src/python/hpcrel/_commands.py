"""The tool's commands that analyse no model of the user's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ._calling import call
from ._models import Model, Source, source_of
from ._options import HardwareOptions, Path, SamplingOptions, SolverOptions, check_keywords
from ._result import Result
from .results import Assessment, Bench, Devices, Examples, Repetition, Study

if TYPE_CHECKING:
    from typing_extensions import Unpack


def example(name: str) -> str:
    """The text of a built-in model, which every analysis takes."""
    return call(Examples, "example", Source(name, name), {}).examples[0].model


def examples() -> dict[str, str]:
    """The name and the title of each built-in model."""
    return {each.name: each.title for each in call(Examples, "example", None, {}).examples}


def repeat(result: Result | Path, **options: Unpack[SolverOptions]) -> Repetition:
    """Computes a result, or a saved one, again. `agrees` says whether it came out the same.

    A function must be given again, under the name of its limit state: solver={"g": function}.
    """
    check_keywords("repeat", options, SolverOptions)
    return call(Repetition, "repeat", source_of(result.to_json() if isinstance(result, Result) else result), options)


def assess(
    geometry: str,
    *,
    crack: float,
    toughness: float,
    yield_strength: float,
    stress: float | None = None,
    pressure: float | None = None,
    half_length: float | None = None,
    half_width: float | None = None,
    inner_radius: float | None = None,
    thickness: float | None = None,
    beta: float | None = None,
    stress_cov: float | None = None,
    factors: Sequence[float] | None = None,
) -> Assessment:
    """Checks a crack on the assessment diagram, with API 579's partial factors or your own. Units: mm, MPa."""
    loads = {"toughness": toughness, "yield": yield_strength, "stress": stress, "pressure": pressure}
    sizes = {"crack": crack, "half_length": half_length, "half_width": half_width}
    wall = {"inner_radius": inner_radius, "thickness": thickness}
    safety = {"beta": beta, "stress_cov": stress_cov, "factors": factors}
    return call(Assessment, "assess", Source(geometry, geometry), {**loads, **sizes, **wall, **safety})


def study(name: str, output: Path, set: Mapping[str, float] | None = None, **options: Unpack[SamplingOptions]) -> Study:
    """Regenerates a published study into the folder `output`, and checks its findings by sampling."""
    check_keywords("study", options, SamplingOptions)
    return call(Study, "study", Source(name, name), {"output": output, "set": set, **options})


def bench(
    *,
    method: str | Iterable[str] | None = None,
    problem: str | Iterable[str] | None = None,
    seeds: int | None = None,
    max_variables: int | None = None,
    black_box: bool = False,
    max_calls: int | None = None,
    runs: bool = False,
    score: Path | None = None,
    list: bool = False,
    export: Path | None = None,
    from_: Path | None = None,
    **options: Unpack[SamplingOptions],
) -> Bench:
    """Scores methods, or another solver's answers, against reference problems."""
    check_keywords("bench", options, SamplingOptions)
    problems = {"problem": problem, "max_variables": max_variables, "from": from_}
    attempts = {"method": method, "seeds": seeds, "black_box": black_box, "max_calls": max_calls}
    jobs = {"runs": runs, "score": score, "list": list, "export": export}
    return call(Bench, "bench", None, {**problems, **attempts, **jobs, **options})


def devices(
    model: Model | None = None,
    *,
    measure: bool = False,
    seconds: float | None = None,
    set: Mapping[str, float] | None = None,
    **options: Unpack[HardwareOptions],
) -> Devices:
    """The back ends and their devices; with `measure` or a model, also their speed."""
    check_keywords("devices", options, HardwareOptions)
    source = None if model is None else source_of(model)
    return call(Devices, "devices", source, {"measure": measure, "seconds": seconds, "set": set, **options})
