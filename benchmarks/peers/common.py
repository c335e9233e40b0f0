"""What the Python peers have in common: the models' constants, and the way they are asked."""
import ctypes
import os
import platform
import sys
import time
from typing import Callable

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

# What we may not use, NumPy may not either.
if os.environ.get("DOTNET_EnableAVX512") == "0":
    os.environ["NPY_DISABLE_CPU_FEATURES"] = "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL"

# By default glibc gives each block's temporaries back to the system, which costs NumPy up to four fifths of its speed.
if platform.libc_ver()[0] == "glibc":
    M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
    ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 1 << 28)
    ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 1 << 25)

BLOCK = 8192

# speed/fad.toml in the distributions' own parameters, and its design point.
GUMBEL_SCALE, GUMBEL_LOCATION = 0.07796968012336761, 0.4549946792454305
WEIBULL_SHAPE, WEIBULL_SCALE = 15.348199480204372, 3.1044453637412186
LOG_SD, LOG_MEAN = 0.0997513451195927, -0.004975165426584046
DESIGN_POINT = [2.355, -0.366, -0.487, 0.209]

RP8_MEANS, RP8_SDS = [120.0, 120.0, 120.0, 120.0, 50.0, 40.0], [12.0, 12.0, 12.0, 12.0, 10.0, 8.0]


def serve(estimate: Callable[[str, int], float]) -> None:
    """Answers each line "CASE SAMPLES" with "pf samples_per_second". `estimate` takes a case and a count of blocks."""
    for line in sys.stdin:
        case, samples = line.split()
        blocks = max(1, round(float(samples) / BLOCK))
        start = time.perf_counter()
        pf = estimate(case, blocks)
        print(f"{pf:.6e} {blocks * BLOCK / (time.perf_counter() - start):.4e}", flush=True)
