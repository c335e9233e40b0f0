"""Runs of ten seconds or more: on two MPI ranks, and with a checkpoint."""
import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Iterator

from .processes import SPEED, ok_result
from .report import Row, measure
from .session import ROOT, Session
from .workers import Finished, Unavailable, run

# Both stay on this machine's loopback.
ON_LOOPBACK = ["env", "OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo", "UCX_TLS=self,sm"]
LAUNCHERS = {
    "Open MPI": ("openmpi-bin", ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]),
    "MPICH": ("mpich", ["mpirun.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo"]),
}


def crude_run(session: Session, seconds: float, *options: object) -> list:
    """The command line of a run that takes about so long."""
    command = [session.tool, "run", SPEED / "fad.toml", "--method", "crude", "--backend", "simd", "--format", "json",
               *map(str, options)]
    trial = json.loads(run([*command, "--samples", "1e15", "--time-limit", "1"], allowed=(1,)).output)
    return [*command, "--samples", str(int(trial["samples"] * seconds))]


def require_same(first: Finished, second: Finished) -> None:
    if {**ok_result(first), "run": None} != {**ok_result(second), "run": None}:
        raise Unavailable("the two runs gave different answers")


def fastest(runs: list[Finished]) -> Finished:
    return min(runs, key=lambda finished: finished.seconds)


def launcher(session: Session, name: str) -> list[str]:
    package, command = LAUNCHERS[name]

    def find() -> None:
        if not shutil.which(command[0]):
            raise Unavailable(f"there is no {command[0]}")

    session.with_packages(find, package)
    return [*ON_LOOPBACK, *command, "-n", "2"]


@measure("mpi")
def two_ranks(session: Session) -> Iterator[Row]:
    """Two ranks of one thread against one, launcher included, and their messages; fad, crude"""
    command = crude_run(session, 2 if session.quick else 24, "--threads", 1)
    starts = {"alone": [], **{name: launcher(session, name) for name in LAUNCHERS}}
    turns = [{name: run([*start, *command]) for name, start in starts.items()}
             for _ in range(1 if session.quick else 2)]
    alone = fastest([turn["alone"] for turn in turns])
    for name in LAUNCHERS:
        shared = fastest([turn[name] for turn in turns])
        require_same(alone, shared)
        details = ok_result(shared)["run"]
        seconds, mpi = details["seconds"], details["mpi"]
        yield Row(f"{name}, speed", alone.seconds / shared.seconds, "times", at_least=1.8,
                  detail=f"{alone.seconds:.3g} s alone, {shared.seconds:.3g} s shared, "
                         f"of which {shared.seconds - seconds:.2g} s to start and end")
        yield Row(f"{name}, messages", mpi["messages"] / seconds, "a second",
                  detail=f"{mpi['bytes'] / mpi['messages']:.0f} bytes each, the stage {mpi['stage_bytes']} bytes, "
                         f"{mpi['chunks'] / seconds:.0f} chunks a second")

        # Taking away a short run takes away what is compiled on first use.
        short = ok_result(run([*starts[name], *command[:-1], str(int(command[-1]) // 8)]))["run"]["mpi"]
        further = max(mpi["messages"] - short["messages"], 1)
        yield Row(f"{name}, rank 0's time", 1e6 * (mpi["seconds"] - short["seconds"]) / further, "us a message",
                  detail="at most: its polls that find nothing are included")


@measure("mpi-sweep")
def sweep_on_two_ranks(session: Session) -> Iterator[Row]:
    """Two ranks of one thread against one on sweeps of many quick points, launcher included; fad-approx.toml"""
    model = ROOT / "tests" / "data" / "studies" / "fad-approx.toml"
    starts = {"alone": [], **{name: launcher(session, name) for name in LAUNCHERS}}
    for label, method, few in (("FORM", ["--method", "form"], 6000), ("verified", [], 40)):
        def sweep(points: int) -> list:
            return [session.tool, "sweep", model, "--vary", f"load_ratio=0.3:0.9:{points}", *method,
                    "--threads", "1", "--backend", "simd", "--format", "csv"]

        points = min(100_000, int(few * (3 if session.quick else 30) / run(sweep(few)).seconds))
        turns = [{name: run([*start, *sweep(points)]) for name, start in starts.items()}
                 for _ in range(1 if session.quick else 2)]
        alone = fastest([turn["alone"] for turn in turns])
        for name in LAUNCHERS:
            shared = fastest([turn[name] for turn in turns])
            if alone.output != shared.output:
                raise Unavailable("the two runs gave different answers")
            yield Row(f"{name}, {points} {label} points", alone.seconds / shared.seconds, "times", at_least=1.8,
                      detail=f"{alone.seconds:.3g} s alone, {shared.seconds:.3g} s shared")


@measure("checkpoint")
def checkpoint_cost(session: Session) -> Iterator[Row]:
    """What --checkpoint adds to the time of a run; fad, crude, all cores"""
    command = crude_run(session, 3 if session.quick else 12)
    plain, saving = [], []
    with tempfile.TemporaryDirectory() as folder:
        for turn in range(1 if session.quick else 5):
            file = Path(folder) / f"{turn}.ckpt"
            plain.append(run(command))
            saving.append(run([*command, "--checkpoint", file]))
        size = os.path.getsize(file)
    require_same(plain[0], saving[0])
    without, with_it = fastest(plain).seconds, fastest(saving).seconds
    spread = max(finished.seconds for finished in plain) / without - 1
    yield Row("cost", 100 * (with_it / without - 1), "%", at_most=1,
              detail=f"{with_it:.4g} s against {without:.4g} s, which itself varies by {spread:.1%}; {size} bytes")
