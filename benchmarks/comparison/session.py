"""Builds our programs and the peers on first use, installing what is missing where it can."""
import os
import platform
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from typing import Callable, Optional

from .workers import Command, Finished, Unavailable, Worker, run

BENCHMARKS = Path(__file__).resolve().parent.parent
ROOT = BENCHMARKS.parent
PEERS = BENCHMARKS / "peers"
BUILT = ROOT / "artifacts" / "compare"

# With one launch in eight fast (see Session.c_peer), 64 launches all miss once in 5,000 times.
C_LAUNCHES = 64


class Session:
    def __init__(self, quick: bool, build: bool, install: bool) -> None:
        self.quick, self.build, self.install = quick, build, install
        self.rounds, self.turn_seconds = (2, 0.1) if quick else (6, 0.5)
        self.workers: list[Worker] = []
        BUILT.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers:
            worker.close()

    def start(self, command: Command) -> Worker:
        self.workers.append(Worker(command))
        return self.workers[-1]

    @cached_property
    def tool(self) -> Path:
        """A Release build of hpcrel, which is compiled ahead of time like its package."""
        return self.built("src/HpcReliability.Cli", "hpcrel")

    def hpcrel(self, *arguments: object) -> Finished:
        """One whole process with JSON output. A doubtful result is returned too, with exit code 1."""
        return run([self.tool, *map(str, arguments), "--format", "json"], allowed=(0, 1))

    @cached_property
    def ours(self) -> Worker:
        """Our library, asked for "FILE,METHOD,THREADS[,NAME=VALUE]", with FILE relative to benchmarks/."""
        return self.start([self.server, "serve", BENCHMARKS])

    @cached_property
    def unscreened(self) -> Worker:
        """The same, evaluating g for every crude sample."""
        return self.start(["env", "HPCREL_NO_SCREEN=1", self.server, "serve", BENCHMARKS])

    @cached_property
    def server(self) -> Path:
        return self.built("benchmarks/HpcReliability.Benchmarks", "HpcReliability.Benchmarks")

    @cached_property
    def numpy(self) -> Worker:
        return self.start([self.python_with("numpy, scipy", "python3-scipy"), PEERS / "numpy_peer.py"])

    @cached_property
    def openturns(self) -> Worker:
        return self.start([self.openturns_python, PEERS / "openturns_peer.py"])

    @cached_property
    def openturns_python(self) -> str:
        return self.python_with("openturns", "python3-openturns")

    def c_peer(self, case: str) -> Worker:
        """The C program at its best on a case: the fastest of many launches of each of its builds.

        On AMD Zen 5, SLEEF 3.5's AVX-512 logarithm stalls on a masked load unless bits 12 to 14 of the library's
        address have one particular value. Addresses are random, so seven launches in eight run up to 15 times slower,
        for their whole life. A launch that is fast stays fast, so that one is kept. One launch has fixed addresses
        (setarch -R), which is fast on the machine that we measure on.
        """
        timed = []
        for program in self.c_programs:
            for launcher in [[]] * C_LAUNCHES + self.fixed_address_launchers:
                worker = Worker([*launcher, program])
                timed.append((max(worker.ask(case, 1 << 16).per_second for _ in range(3)), worker))
        timed.sort(key=lambda entry: -entry[0])
        best = max((worker for _, worker in timed[:4]), key=lambda worker: worker.ask(case, 1 << 22).per_second)
        for _, worker in timed:
            if worker is not best:
                worker.close()
        self.workers.append(best)
        return best

    @cached_property
    def fixed_address_launchers(self) -> list[list[str]]:
        """None if setarch is missing, or if a container forbids it."""
        try:
            run(["setarch", "-R", "true"])
            return [["setarch", "-R"]]
        except Unavailable:
            return []

    @cached_property
    def c_programs(self) -> list[Path]:
        """The widest vectors of this machine and, on x86-64, also 256 bits, which some CPUs run faster."""
        builds = {"peer": [], **({"peer-avx2": ["-mno-avx512f"]} if platform.machine() == "x86_64" else {})}
        if os.environ.get("DOTNET_EnableAVX512") == "0" and "peer-avx2" in builds:
            del builds["peer"]  # What we may not use, the C program may not either.

        def compile_all() -> None:
            for name, flags in builds.items():
                run([os.environ.get("CC", "gcc"), "-O3", "-march=native", "-fopenmp", *flags, PEERS / "peer.c",
                     "-o", BUILT / name, "-lsleef", "-lm"])

        self.with_packages(compile_all, "gcc", "libsleef-dev")
        return [BUILT / name for name in builds]

    def python_with(self, modules: str, package: str) -> str:
        def find() -> str:
            for python in (sys.executable, "/usr/bin/python3"):
                if shutil.which(python) and run([python, "-c", f"import {modules}"], allowed=(0, 1)).exit_code == 0:
                    return python
            raise Unavailable(f"no Python here can import {modules}")

        return self.with_packages(find, package)

    def with_packages(self, attempt: Callable[[], Optional[str]], *packages: str) -> Optional[str]:
        try:
            return attempt()
        except Unavailable as reason:
            sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
            if not self.install or not all(map(shutil.which, [*sudo[:1], "apt-get"])):
                raise Unavailable(f"{reason}\n  On Debian: apt-get install {' '.join(packages)}") from reason
        print(f"  installing {' '.join(packages)}", file=sys.stderr)
        subprocess.run([*sudo, "apt-get", "update", "-qq"], stdout=subprocess.DEVNULL, check=False)
        run([*sudo, "apt-get", "install", "-y", "--no-install-recommends", *packages])
        return attempt()

    def built(self, project: str, name: str) -> Path:
        if self.build:
            print(f"  building {name}", file=sys.stderr)
            run(["dotnet", "build", ROOT / project, "-c", "Release"])
        return ROOT / project / "bin" / "Release" / "net10.0" / name
