"""Runs the tool once, and stops it if anything goes wrong on this side."""

from __future__ import annotations

import contextlib
import errno
import logging
import os
import re
import selectors
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any, NamedTuple

import hpcrel_tool

from ._options import in_keywords
from ._server import Server
from .errors import InputError, ToolError

BAD_INPUT = 2

# How often a wait looks for an interrupt or another thread's exception.
POLL_SECONDS = 0.1

# The tool saves its checkpoint and ends its solvers well within this time.
SECONDS_TO_STOP = 10


class Output(NamedTuple):
    exit: int
    out: str
    error: str


def execute(
    arguments: Sequence[str],
    stdin: bytes = b"",
    functions: Mapping[str, Callable[..., Any]] | None = None,
    threaded: bool = False,
) -> Output:
    """`arguments` starts with the command. `functions` serve as the solvers of those names."""
    with contextlib.ExitStack() as stack:
        # Unlike pipes, files cannot fill up and block while a function runs.
        given = stack.enter_context(tempfile.TemporaryFile())
        out = stack.enter_context(tempfile.TemporaryFile())
        given.write(stdin)
        given.seek(0)
        server = Server(functions, threaded, stack) if functions else None
        command = [hpcrel_tool.path(), arguments[0], *(server.arguments() if server else []), *arguments[1:]]
        process = _start(command, given, out)
        try:
            said = _serve(process, server) if server else _wait(process)
        except BaseException:
            _stop(process)
            raise

        out.seek(0)
        output = Output(process.returncode, out.read().decode(), said.decode(errors="replace"))

    for line in output.error.splitlines():
        logging.getLogger("hpcrel").info("%s", line)
    return output


def error_of(output: Output) -> Exception:
    """The exception for a run that did not give what was asked."""
    said = re.split("^hpcrel: ", output.error.strip(), maxsplit=1, flags=re.MULTILINE)[-1]
    if said.startswith("There is no file"):
        return FileNotFoundError(said)
    kind = InputError if output.exit == BAD_INPUT else ToolError
    return kind(in_keywords(said) or f"The tool ended with exit code {output.exit}, and no message.")


def _start(command: list[str], given: IO[bytes], out: IO[bytes]) -> subprocess.Popen[bytes]:
    # In a Python program that MPI has launched, each rank's analysis is its own.
    environment = os.environ | {"HPCREL_MPI": "off"}
    try:
        return subprocess.Popen(command, stdin=given, stdout=out, stderr=subprocess.PIPE, env=environment)
    except OSError as fault:
        if fault.errno == errno.E2BIG:
            raise InputError("The options are too long for a command line; give an axis as 'FROM:TO:COUNT'.") from None
        raise ToolError(f"Cannot start {command[0]}: {fault.strerror}. Install a wheel, or set HPCREL_TOOL.") from None


def _wait(process: subprocess.Popen[bytes]) -> bytes:
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=POLL_SECONDS)[1]


def _serve(process: subprocess.Popen[bytes], server: Server) -> bytes:
    assert process.stderr is not None
    descriptor = process.stderr.fileno()
    said: list[bytes] = []
    with selectors.DefaultSelector() as selector:
        selector.register(descriptor, selectors.EVENT_READ, lambda: said.append(os.read(descriptor, 1 << 16)))
        server.register(selector)
        while said[-1:] != [b""]:
            for key, _ in selector.select(POLL_SECONDS):
                key.data()
            server.raise_fault()
    return b"".join(said) + _wait(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=SECONDS_TO_STOP)
    finally:
        process.kill()
        process.wait()
