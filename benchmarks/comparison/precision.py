"""The time to many digits of Pf, and whether their error is honest."""

import csv
import json
import math
import statistics
from collections.abc import Iterator

from .processes import ok_result, require_near
from .report import Row, measure
from .session import BENCHMARKS, PEERS, Session
from .workers import run

CASES = {"fad": "speed/fad.toml", "rp8": "problems/rp8.toml", "rp14": "problems/rp14.toml"}


def seconds_to(cov: float, runs: list[dict[str, float]]) -> tuple[float, bool]:
    """From a power law through the peer's runs; and whether that lies beyond them."""
    times, errors = ([math.log(each[key]) for each in runs] for key in ("seconds", "cov"))

    # No sampling converges more slowly than independent points do, whatever a few heavy weights suggest.
    slope = min(statistics.linear_regression(times, errors).slope, -0.5)
    seconds = math.exp(statistics.mean(times) + (math.log(cov) - statistics.mean(errors)) / slope)
    return seconds, seconds > runs[-1]["seconds"]


def small_problems() -> dict[str, float]:
    """The reference Pf of those with up to 10 variables whose reference is not itself sampled."""
    with (BENCHMARKS / "problems" / "reference.csv").open() as table:
        return {
            row["name"]: float(row["pf_reference"])
            for row in csv.DictReader(table)
            if int(row["dimension"]) <= 10 and float(row["reference_rel_uncertainty"]) == 0
        }


@measure("precision")
def time_to_precision(session: Session) -> Iterator[Row]:
    """verify to a COV of 1e-3, 1e-4 and 1e-5, against the faster of OpenTURNS' independent and Sobol points"""
    start_up = min(run([session.openturns_python, "-c", "import numpy, openturns"]).seconds for _ in range(3))
    for case, model in CASES.items():
        command = [session.openturns_python, str(PEERS / "openturns_precision.py"), case, "1" if session.quick else "5"]
        peer = json.loads(run(command).output)
        for cov in (1e-3, 1e-4, 1e-5):
            ours = [session.hpcrel("verify", BENCHMARKS / model, "--cov", cov) for _ in range(3)]
            for runs in peer["runs"].values():
                require_near(ok_result(ours[0]), runs[-1]["pf"], runs[-1]["cov"])
            (sampling, is_beyond), name = min((seconds_to(cov, runs), name) for name, runs in peer["runs"].items())
            theirs = start_up + peer["form_seconds"] + sampling
            seconds = statistics.median(finished.seconds for finished in ours)
            detail = f"ours {seconds:.3g} s, OpenTURNS {theirs:.3g} s ({name}{', extrapolated' if is_beyond else ''})"
            yield Row(f"{case}, {cov:.0e}", theirs / seconds, "times", detail=detail)


@measure("five-digits")
def five_digits(session: Session) -> Iterator[Row]:
    """verify --cov 1e-5 on the small reference problems, whole processes; two threads"""
    times, errors = {}, {}
    for name, pf in list(small_problems().items())[:: 6 if session.quick else 1]:
        model = BENCHMARKS / "problems" / f"{name}.toml"
        finished = session.hpcrel("verify", model, "--cov", 1e-5, "--threads", 2, "--time-limit", 5)
        result = json.loads(finished.output)
        times[name] = finished.seconds if result["status"] == "ok" else math.inf
        if result["status"] == "ok":
            # A reference is rounded to its sixth digit.
            rounding = 10 ** (math.floor(math.log10(pf)) - 5) / 12**0.5
            errors[name] = abs(result["pf"] - pf) / math.hypot(result["pf"] * result["cov"], rounding)
    slow = [name for name, seconds in times.items() if seconds > 5]
    detail = f"of {len(times)}" + (f"; not {', '.join(slow)}" if slow else "")
    yield Row("ok within 5 s", 100 * (1 - len(slow) / len(times)), "%", at_least=80, detail=detail)
    yield Row("median", statistics.median(times.values()), "s", at_most=1)
    furthest = max(errors, key=lambda name: errors[name])
    yield Row("largest error", errors[furthest], "standard errors", at_most=4, detail=furthest)


@measure("fine-coverage")
def fine_coverage(session: Session) -> Iterator[Row]:
    """How often the 95% interval holds the reference on the same problems, over 50 seeds at a COV of 1e-4"""
    problems = ",".join(small_problems())
    finished = session.hpcrel("bench", "--problem", problems, "--seeds", 1 if session.quick else 50, "--cov", 1e-4)
    total = json.loads(finished.output)["methods"][0]
    detail = f"{total['runs']} runs, {total['ok']} ok, {finished.seconds:.0f} s"
    yield Row("overall", 100 * total["coverage"], "%", at_least=93, at_most=98, detail=detail)
    yield Row("lowest", 100 * total["lowest_coverage"], "%", detail=total["least_covered"])
    yield Row("confidently wrong", total["confidently_wrong"], "runs", at_most=0)
