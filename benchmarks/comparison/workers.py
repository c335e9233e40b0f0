"""Runs the programs that are compared: as whole processes, or as workers that stay warm between requests."""
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Sequence, Union

Command = Sequence[Union[str, os.PathLike]]


class Unavailable(Exception):
    """A measure cannot be taken, or its programs disagree. The message says why."""


@dataclass(frozen=True)
class Finished:
    output: str
    exit_code: int
    seconds: float
    peak_megabytes: float


def run(command: Command, allowed: Sequence[int] = (0,)) -> Finished:
    """Runs a process to its end, with its wall-clock time and its peak resident memory."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        try:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=messages)
        except OSError as error:
            raise Unavailable(error) from error
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        if process.returncode not in allowed:
            said = (messages.read() or output.read())[-1500:].strip()
            raise Unavailable(f"{' '.join(map(str, command))} exited with {process.returncode}:\n{said}")
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Finished(output.read(), process.returncode, seconds, peak_bytes / 1e6)


@dataclass(frozen=True)
class Rate:
    pf: float
    samples: int
    per_second: float


class Worker:
    """A process that answers each line "CASE SAMPLES" with "pf samples_per_second"."""

    def __init__(self, command: Command) -> None:
        self.name = str(command[-1])
        try:
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                                            env={**os.environ, "OMP_NUM_THREADS": "1"})
        except OSError as error:
            raise Unavailable(error) from error

    def ask(self, case: str, samples: int) -> Rate:
        try:
            print(case, samples, file=self.process.stdin, flush=True)
            pf, per_second = map(float, self.process.stdout.readline().split())
        except (BrokenPipeError, ValueError) as error:
            raise Unavailable(f"{self.name} gave no answer for {case}") from error
        return Rate(pf, samples, per_second)

    def close(self) -> None:
        self.process.communicate()


def race(entrants: dict[str, tuple[Worker, str]], rounds: int, seconds: float) -> dict[str, Rate]:
    """Each entrant's best rate. They take turns, so that a disturbance of the machine does not fall on one alone."""
    sizes = {name: warm_up(worker, case, seconds) for name, (worker, case) in entrants.items()}
    turns = [{name: worker.ask(case, sizes[name]) for name, (worker, case) in entrants.items()} for _ in range(rounds)]
    return {name: max((turn[name] for turn in turns), key=lambda rate: rate.per_second) for name in entrants}


def warm_up(worker: Worker, case: str, seconds: float) -> int:
    """Runs a case until it is compiled and warm, and returns how many samples fill the given time."""
    rate = worker.ask(case, 1 << 14)
    while rate.samples / rate.per_second < seconds / 2 or rate.samples < 1 << 17:
        rate = worker.ask(case, 3 * rate.samples)
    return int(worker.ask(case, rate.samples).per_second * seconds) + (1 << 14)


def require_agreement(case: str, rates: dict[str, Rate]) -> None:
    """Speeds compare only if the programs solve the same problem. Crude sampling's error bounds each one's."""
    (first, reference), *others = rates.items()
    for name, other in others:
        error = math.sqrt(max(reference.pf, other.pf) * (1 / reference.samples + 1 / other.samples))
        if not abs(other.pf - reference.pf) <= 5 * error:
            raise Unavailable(f"on {case}, {first} gives Pf {reference.pf:.4e} but {name} {other.pf:.4e}")
