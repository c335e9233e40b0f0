"""Whole processes of hpcrel, start-up included: their time, memory and answers."""
import json
import statistics
from typing import Iterator

from .report import Row, measure
from .session import BENCHMARKS, PEERS, ROOT, Session
from .workers import Finished, Unavailable, run

SPEED = BENCHMARKS / "speed"


def ok_result(finished: Finished) -> dict:
    """A quick answer counts only if the tool stands by it."""
    result = json.loads(finished.output)
    if result["status"] != "ok":
        raise Unavailable(f"the result is {result['status']}: {result.get('warnings')}")
    return result


def require_near(result: dict, pf: float, cov: float = 0) -> None:
    if abs(result["pf"] / pf - 1) > 5 * (result["cov"] ** 2 + cov ** 2) ** 0.5:
        raise Unavailable(f"our Pf is {result['pf']:.5e}, but it should be {pf:.5e}")


@measure("verify")
def time_to_answer(session: Session) -> Iterator[Row]:
    """verify on speed/fad.toml to a COV of 0.05%, against FORM and importance sampling in OpenTURNS; all cores"""
    ours, theirs = [], []
    for _ in range(1 if session.quick else 3):
        theirs.append(run([session.openturns_python, PEERS / "openturns_verify.py"]))
        ours += [session.hpcrel("verify", SPEED / "fad.toml", "--cov", 0.0005) for _ in range(3)]
    require_near(ok_result(ours[0]), float(theirs[0].output), cov=0.0005)
    our_time, their_time = (min(finished.seconds for finished in runs) for runs in (ours, theirs))
    yield Row("fad", their_time / our_time, "times", at_least=20,
              detail=f"ours {our_time:.3g} s, OpenTURNS {their_time:.3g} s")


@measure("large")
def thousand_variables(session: Session) -> Iterator[Row]:
    """verify on a linear model of 1,000 variables; one thread"""
    finished = session.hpcrel("verify", SPEED / "linear.toml", "--threads", 1)
    require_near(ok_result(finished), statistics.NormalDist().cdf(-4))
    yield Row("time", finished.seconds, "s", at_most=10)
    yield Row("peak memory", finished.peak_megabytes, "MB", at_most=500)


@measure("memory")
def memory_of_a_long_run(session: Session) -> Iterator[Row]:
    """Peak memory of a crude run, short and long; all cores"""
    for samples in ("1e7", "1e9" if session.quick else "1e10"):
        finished = session.hpcrel("run", SPEED / "rs.toml", "--method", "crude", "--samples", samples)
        require_near(ok_result(finished), statistics.NormalDist().cdf(-3 / 1.25 ** 0.5))
        yield Row(f"{samples} samples", finished.peak_megabytes, "MB", at_most=200, detail=f"{finished.seconds:.3g} s")


@measure("rare")
def rare_event_by_crude_sampling(session: Session) -> Iterator[Row]:
    """1e11 crude samples of resistance minus load, whose exact Pf is near 1e-7; all cores"""
    exact = statistics.NormalDist().cdf(-(7.8 - 2) / 1.25 ** 0.5)
    finished = session.hpcrel("run", SPEED / "rs.toml", "--method", "crude", "--set", "R.mean=7.8",
                              "--samples", "1e9" if session.quick else "1e11")
    result = ok_result(finished)
    expected = exact * result["samples"]
    yield Row("error", abs(result["failures"] - expected) / expected ** 0.5, "standard errors", at_most=4,
              detail=f"{result['failures']} failures: Pf {result['pf']:.4e}, exactly {exact:.4e}")
    yield Row("time", finished.seconds, "s", detail=f"{result['samples'] / finished.seconds / 1e6:.0f} million/s")


@measure("allocation")
def allocation(session: Session) -> Iterator[Row]:
    """Bytes allocated for each further million samples"""
    # A block holds at most 256 samples, and the smallest object takes 24 bytes.
    one_byte_a_block = 1e6 // 256
    for method in ("crude", "importance"):
        # For this request, the worker gives bytes in place of Pf.
        case, few, many = f"allocation,speed/fad.toml,{method},1", 20_000_000, 120_000_000
        _, short, long = (session.ours.ask(case, samples).pf for samples in (many, few, many))
        yield Row(f"fad, {method}", (long - short) / (many - few) * 1e6, "bytes", at_most=one_byte_a_block,
                  detail=f"{long:.0f} in the whole run")


@measure("problems")
def reference_problems(session: Session) -> Iterator[Row]:
    """verify with default options on every reference problem; two threads"""
    whole = session.hpcrel("bench", "--threads", 2)
    result = json.loads(whole.output)
    total, scores = result["methods"][0], result["scores"]
    doubtful = [score["problem"] for score in scores if not score["ok"]]
    furthest = max(scores, key=lambda score: abs(score["worst_z"] or 0))
    yield Row("ok", total["ok"], "problems", at_least=total["runs"], detail=", ".join(doubtful))
    yield Row("largest error", abs(furthest["worst_z"]), "standard errors", at_most=4, detail=furthest["problem"])
    # A problem has a reference for beta only if its g is continuous.
    with_beta = sum(problem["form_beta"] is not None
                    for problem in json.loads(session.hpcrel("bench", "--list").output)["problems"])
    beta_errors = {score["problem"]: score["form_beta_error"] for score in scores}
    missed = [name for name, error in beta_errors.items() if (error or 0) > 1e-3]
    matched = sum(error is not None for error in beta_errors.values()) - len(missed)
    yield Row("FORM's beta within 0.001", matched, "problems", at_least=with_beta, detail=", ".join(missed))
    yield Row("whole set", whole.seconds, "s", at_most=120)
    times = {score["problem"]: session.hpcrel("verify", BENCHMARKS / "problems" / f"{score['problem']}.toml",
                                              "--threads", 2).seconds for score in scores[::6 if session.quick else 1]}
    slowest = max(times, key=times.get)
    yield Row("median process", statistics.median(times.values()), "s", at_most=1,
              detail=f"slowest {slowest}, {times[slowest]:.3g} s")


@measure("coverage")
def coverage(session: Session) -> Iterator[Row]:
    """How often verify's 95% interval holds the reference, over 100 seeds a problem at a COV of 2%"""
    finished = session.hpcrel("bench", "--seeds", 2 if session.quick else 100, "--cov", 0.02)
    total = json.loads(finished.output)["methods"][0]
    yield Row("overall", 100 * total["coverage"], "%", at_least=93, at_most=97,
              detail=f"{total['runs']} runs, {total['ok']} ok, {finished.seconds:.0f} s")
    yield Row("lowest", 100 * total["lowest_coverage"], "%", at_least=87, detail=total["least_covered"])
    yield Row("ok but over 4 standard errors off", total["confidently_wrong"], "runs",
              detail=f"{total['ok'] * 2 * statistics.NormalDist().cdf(-4):.2g} expected by chance")


@measure("sweep")
def sweeps(session: Session) -> Iterator[Row]:
    """Sweeps of the load ratio on fad-approx.toml; all cores"""
    model = ROOT / "tests" / "data" / "studies" / "fad-approx.toml"
    for label, points, method, limit in (("FORM", 1000, ["--method", "form"], 2), ("verified", 100, [], 15)):
        finished = session.hpcrel("sweep", model, "--vary", f"load_ratio=0.3:0.9:{points}", *method)
        ok_result(finished)
        yield Row(f"{points} {label} points", finished.seconds, "s", at_most=limit)
