"""A solver for the tests: the sway and the stress of a bar, to five digits. It misbehaves on request.

Usage: solver.py LOG [FAULT CALL]. It appends its process number and each line that it reads to LOG. When that file has
CALL lines, it shows FAULT. The first line of each batch goes to LOG.heads.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

PRINTED = {"few": "1.5", "rubbish": "Segment \x1b[2J fault", "twice": "1,1\n1,1"}


def misbehave(fault: str, log: Path) -> None:
    print(f"about to show: {fault}", file=sys.stderr, flush=True)
    if fault == "crash":
        sys.exit(7)
    elif fault == "hang":
        child = subprocess.Popen(["sleep", "600"])
        Path(f"{log}.new").write_text(f"{os.getpid()} {child.pid}")
        Path(f"{log}.new").replace(f"{log}.hanging")
        time.sleep(600)
    else:
        print(PRINTED[fault], flush=True)


def main() -> None:
    log = Path(sys.argv[1])
    fault, call = (sys.argv[2], int(sys.argv[3])) if len(sys.argv) > 2 else ("", 0)
    for line in sys.stdin:
        if line[0].isalpha() or line == "\n":
            with Path(f"{log}.heads").open("a") as file:
                file.write(line.lstrip())
            continue
        with log.open("a") as file:
            file.write(f"{os.getpid()} {line}")
        if call and len(log.read_text().splitlines()) == call:
            misbehave(fault, log)
            continue
        modulus, load, area = map(float, line.split(","))
        scale = 2 if fault == "coarse" else 1
        print(f"{scale * 1000 * load / (modulus * area):.4E},{load / area:.4E}", flush=True)


if __name__ == "__main__":
    main()
