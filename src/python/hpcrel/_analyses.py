"""The analyses of a model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, overload

from ._calling import analyse
from ._models import Model
from ._options import Axes, DesignOptions, ExportOptions, Method, Options, check_keywords
from .results import Calibration, Design, MethodResult, Sensitivity, Sweep, System, Verification

if TYPE_CHECKING:
    from typing_extensions import Unpack


def verify(model: Model, **options: Unpack[ExportOptions]) -> Verification:
    """FORM, SORM and a checked sampling estimate of Pf, with the error of each approximation.

    The model is a path, a text, or a dict with the file's structure. In a dict, a variable may be a frozen SciPy
    distribution, and a limit state a function whose arguments name its inputs. Failure is g <= 0.

    The options are the tool's, with underscores:

    cov              Stop at this coefficient of variation of Pf: 0.005, or 0.05 with a function
    samples          Draw exactly so many instead
    max_samples, time_limit
                     Give up after so many samples, or seconds
    seed             The same seed gives the same answer
    set              Changes to the model, such as {"diameter": 22, "load.cov": 0.3}
    target_beta, target_pf
                     Say, in `target.met`, whether this is met
    prove            Spend about a hundred times more on proving bounds
    threads, backend, device
                     The hardware
    report           A path to write the report to, or False to save the time of making it
    checkpoint       A file that keeps the progress, and from which the same call continues
    solver           For each table [external.NAME], a function or a command
    vectorized       All functions take NumPy arrays, as if marked with @hpcrel.vectorized
    solver_jobs, solver_timeout, max_calls
                     Calls side by side, the seconds that one may take, and the budget (1,000)
    export_failures, export_count
                     A path for the failure samples, and their number
    """
    check_keywords("verify", options, ExportOptions)
    return analyse(Verification, "verify", model, options)


def run(model: Model, method: Method, **options: Unpack[ExportOptions]) -> MethodResult:
    """One method alone, such as "form" or "subset", with no independent check. The options are those of `verify`."""
    check_keywords("run", options, ExportOptions)
    return analyse(MethodResult, "run", model, {"method": method, **options})


def system(model: Model, **options: Unpack[Options]) -> System:
    """Each mode of a system, bounds and the ordering method, with sampling beside them. Options as for `verify`."""
    check_keywords("system", options, Options)
    return analyse(System, "system", model, options)


def sensitivity(model: Model, **options: Unpack[Options]) -> Sensitivity:
    """Which variables matter, which may be constants, and the derivatives of beta. Options as for `verify`."""
    check_keywords("sensitivity", options, Options)
    return analyse(Sensitivity, "sensitivity", model, options)


@overload
def design(
    model: Model, solve: str, beta: float | None = None, *, over: None = None, **options: Unpack[DesignOptions]
) -> Design: ...


@overload
def design(
    model: Model, solve: str | Iterable[str], beta: float | None = None, *, over: Axes, **options: Unpack[DesignOptions]
) -> Calibration: ...


def design(
    model: Model,
    solve: str | Iterable[str],
    beta: float | None = None,
    *,
    over: Axes | None = None,
    **options: Unpack[DesignOptions],
) -> Design | Calibration:
    """The value of a parameter or key that reaches `beta` or `target_pf`, and the partial safety factors there.

    sampled          Meet the target with the sampled beta, not FORM's
    range            Search only between these two values
    characteristic   For a variable, a fractile ("5%"), an offset ("-1.645sd") or a value
    over             Axes as in `sweep`: calibrate one or more factors over those situations

    The other options are those of `verify`.
    """
    check_keywords("design", options, DesignOptions)
    given = {"solve": solve, "beta": beta, "over": over, **options}
    return analyse(Calibration, "design", model, given) if over else analyse(Design, "design", model, given)


def sweep(model: Model, vary: Axes, method: Method | None = None, **options: Unpack[Options]) -> Sweep:
    """`verify`, or one method, at every point of a grid. `to_pandas()` of the result has a row for each.

    `vary` gives each axis its values, as in {"diameter": [18, 20, 22]}, or a text "FROM:TO:COUNT" or
    "FROM:TO:COUNT:log". The other options are those of `verify`.
    """
    check_keywords("sweep", options, Options)
    return analyse(Sweep, "sweep", model, {"vary": vary, "method": method, **options})
