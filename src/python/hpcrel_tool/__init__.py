"""Holds the tool. It stands apart from the package hpcrel, so that the command starts without importing that."""

import os
import sys


def path() -> str:
    """The bundled tool, or the one that the environment variable HPCREL_TOOL names."""
    name = "hpcrel.exe" if os.name == "nt" else "hpcrel"
    return os.environ.get("HPCREL_TOOL") or os.path.join(os.path.dirname(__file__), "bin", name)


def main() -> None:
    """Becomes the tool, which so gets the signals and an MPI launcher's descriptors itself."""
    command = [path(), *sys.argv[1:]]
    try:
        if os.name == "nt":
            import subprocess

            sys.exit(subprocess.call(command))
        os.execv(command[0], command)
    except OSError as error:
        print(f"hpcrel: cannot start {command[0]}: {error.strerror}.", file=sys.stderr)
        sys.exit(3)
