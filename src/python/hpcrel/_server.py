"""Answers the tool's batches with functions of this process, which keep their closures and their tracebacks."""

from __future__ import annotations

import contextlib
import os
import selectors
import shlex
import socket
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ._functions import Function
from .errors import ToolError

# A socket's path may have about 100 bytes.
LONGEST_FOLDER = 70


class Connection:
    """One copy of a solver, as the tool sees it."""

    def __init__(self, channel: socket.socket, functions: list[Function]) -> None:
        self.channel = channel
        self.reader = channel.makefile("rb")
        self.functions = functions
        self.function: Function | None = None

    def answer(self) -> bool:
        """Answers one batch. False if the tool has hung up."""
        if self.function is None:
            number = self._line()
            if not number:
                return False
            self.function = self.functions[int(number)]

        names = self._line()
        rows = []
        while (line := self._line()).strip():
            rows.append(line)
        if not line:
            return False

        inputs = [list(map(float, row.split(b","))) for row in rows]
        for outputs in self.function.answers(names.decode().strip().split(","), inputs):
            try:
                self.channel.sendall("".join(",".join(map(repr, row)) + "\n" for row in outputs).encode())
            except OSError:
                return False
        return True

    def close(self) -> None:
        self.reader.close()
        self.channel.close()

    def _line(self) -> bytes:
        try:
            return self.reader.readline()
        except OSError:
            return b""


class Server:
    """Listens on a socket in a private folder. With one job, functions run on the caller's own thread."""

    def __init__(
        self, functions: Mapping[str, Callable[..., Any]], threaded: bool, stack: contextlib.ExitStack
    ) -> None:
        if not hasattr(socket, "AF_UNIX"):
            raise ToolError("A Python function as a solver needs Unix sockets, which this system lacks.")

        self.functions = [Function(name, function) for name, function in functions.items()]
        self.threaded = threaded
        self.stack = stack
        self.faults: list[BaseException] = []
        parent = None if len(os.fsencode(tempfile.gettempdir())) <= LONGEST_FOLDER else "/tmp"
        self.address = os.path.join(stack.enter_context(tempfile.TemporaryDirectory(prefix="hpcrel", dir=parent)), "s")
        self.listener = stack.enter_context(socket.socket(socket.AF_UNIX))
        self.listener.bind(self.address)
        self.listener.listen(socket.SOMAXCONN)

    def arguments(self) -> list[str]:
        """The tool's options. The address is new in each run, so a checkpoint always checks the function once."""
        relay = [sys.executable, "-I", "-S", str(Path(__file__).with_name("_relay.py")), self.address]
        return [f"--batch-solver={each.name}={shlex.join([*relay, str(k)])}" for k, each in enumerate(self.functions)]

    def register(self, selector: selectors.BaseSelector) -> None:
        """Each key's data is what to call when it can be read."""
        selector.register(self.listener, selectors.EVENT_READ, lambda: self._accept(selector))

    def raise_fault(self) -> None:
        """Raises what a function has raised on another thread."""
        if self.faults:
            raise self.faults[0]

    def _accept(self, selector: selectors.BaseSelector) -> None:
        connection = Connection(self.listener.accept()[0], self.functions)
        if self.threaded:
            threading.Thread(target=self._serve, args=[connection], daemon=True).start()
            return

        def answer() -> None:
            if not connection.answer():
                selector.unregister(connection.channel)

        self.stack.callback(connection.close)
        selector.register(connection.channel, selectors.EVENT_READ, answer)

    def _serve(self, connection: Connection) -> None:
        try:
            while connection.answer():
                pass
        except BaseException as error:
            self.faults.append(error)
        finally:
            connection.close()
