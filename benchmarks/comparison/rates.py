"""Samples a second from a model file, in warm processes and on one thread unless stated."""
import os
import statistics
from typing import Iterator

from .report import Row, measure
from .session import Session
from .workers import Rate, Unavailable, Worker, race, require_agreement

# The peers' name for each case, our model and method for it, and its number of variables.
C_CASES = {
    "rs": ("speed/rs.toml,crude", 2),
    "rp8": ("speed/rp8.toml,crude", 6),
    "fad": ("speed/fad.toml,crude", 4),
    "fad-is": ("speed/fad.toml,importance", 4),
}
NUMPY_CASES = {
    "rp14": "problems/rp14.toml,crude",
    "correlated": "problems/short_column_biaxial.toml,crude",
    "gamma-beta": "speed/gamma-beta.toml,crude",
    "system": "problems/rp60.toml,crude",
}


def compare(session: Session, case: str, entrants: dict[str, tuple[Worker, str]],
            same_pf: bool = True) -> tuple[float, str]:
    """The first entrant's rate over the second's, and both rates in words."""
    rates: dict[str, Rate] = race(entrants, session.rounds, session.turn_seconds)
    if same_pf:
        require_agreement(case, rates)
    first, second = rates.values()
    words = ", ".join(f"{name} {rate.per_second / 1e6:.3g}" for name, rate in rates.items())
    return first.per_second / second.per_second, f"{words} million/s"


def against(session: Session, case: str, ours: str, name: str, peer: Worker) -> tuple[float, str]:
    return compare(session, case, {"ours": (session.ours, f"{ours},1"), name: (peer, case)})


@measure("c")
def against_c(session: Session) -> Iterator[Row]:
    """Against hand-tuned C with SLEEF, on its four cases"""
    ratios, unscreened = [], []
    for case, (ours, _) in C_CASES.items():
        peer = session.c_peer(case)
        ratio, detail = against(session, case, ours, "C", peer)
        ratios.append(ratio)
        yield Row(case, ratio, "times", at_least=1.4, detail=detail)
        if ours.endswith("crude"):
            ratio, detail = compare(session, case, {"ours": (session.unscreened, f"{ours},1"), "C": (peer, case)})
            yield Row(f"{case}, no screen", ratio, "times", detail=detail)
        unscreened.append(ratio)
    yield Row("geometric mean", statistics.geometric_mean(ratios), "times", at_least=3)
    yield Row("geometric mean, no screen", statistics.geometric_mean(unscreened), "times", at_least=2)


@measure("numpy")
def against_numpy(session: Session) -> Iterator[Row]:
    """Against NumPy, on the same cases and four other models"""
    for case, ours in {**{case: ours for case, (ours, _) in C_CASES.items()}, **NUMPY_CASES}.items():
        ratio, detail = against(session, case, ours, "NumPy", session.numpy)
        yield Row(case, ratio, "times", at_least=7 if case in NUMPY_CASES else None, detail=detail)


@measure("openturns")
def against_openturns(session: Session) -> Iterator[Row]:
    """Against OpenTURNS, on the C program's cases"""
    for case, (ours, _) in C_CASES.items():
        ratio, detail = against(session, case, ours, "OpenTURNS", session.openturns)
        yield Row(case, ratio, "times", detail=detail)


@measure("threads")
def two_threads(session: Session) -> Iterator[Row]:
    """Two threads against one"""
    if os.cpu_count() == 1:
        raise Unavailable("this machine has one core")
    for case, (ours, _) in C_CASES.items():
        ratio, detail = compare(session, case, {"two": (session.ours, f"{ours},2"), "one": (session.ours, f"{ours},1")})
        yield Row(case, ratio, "times", at_least=1.8, detail=detail)


@measure("ceiling")
def share_of_ceiling(session: Session) -> Iterator[Row]:
    """Each case's share of the rate at which Philox alone could give it one uniform for each variable"""
    for case, (ours, variables) in C_CASES.items():
        entrants = {"ours": (session.ours, f"{ours},1"), "generator": (session.ours, f"generator,{variables}")}
        ratio, detail = compare(session, case, entrants, same_pf=False)
        yield Row(case, 100 * ratio, "%", detail=detail)


@measure("dimension")
def cost_by_dimension(session: Session) -> Iterator[Row]:
    """The cost of a sample at 1,000 independent variables against 100"""
    entrants = {f"{n} variables": (session.ours, f"speed/linear.toml,crude,1,n={n},beta=2") for n in (100, 1000)}
    ratio, detail = compare(session, "linear", entrants)
    yield Row("linear", ratio, "times", at_most=12, detail=detail)
