"""The program that the tool starts as a solver. It passes lines to and from the Python process that has the function.

Usage: _relay.py SOCKET NUMBER, where NUMBER says which function is meant.
"""

import os
import select
import signal
import socket
import sys


def main() -> None:
    # Ctrl-C reaches the whole process group, and the tool ends its solvers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with socket.socket(socket.AF_UNIX) as caller:
        caller.connect(sys.argv[1])
        caller.sendall(f"{sys.argv[2]}\n".encode())
        while True:
            source = select.select([0, caller.fileno()], [], [])[0][0]
            data = os.read(source, 1 << 16)
            if not data:
                return
            if source == 0:
                caller.sendall(data)
            else:
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
