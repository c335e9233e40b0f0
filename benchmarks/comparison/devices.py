"""Samples a second on each CUDA and OpenCL device of this machine."""
import json
import os
from typing import Iterator

from .rates import C_CASES, compare
from .report import Row, measure
from .session import Session
from .workers import Unavailable


@measure("devices")
def devices_against_simd(session: Session) -> Iterator[Row]:
    """Each CUDA and OpenCL device against SIMD on every core, on the C program's cases"""
    listing = json.loads(session.hpcrel("devices").output)
    usable = [each for each in listing["devices"] if each["device"] is not None and each["problem"] is None]
    if not usable:
        raise Unavailable("there is no device with double precision; 'hpcrel devices' says why")
    for device in usable:
        for case, (ours, _) in C_CASES.items():
            simd = f"{ours},{os.cpu_count()}"
            entrants = {device["name"]: (session.ours, f"{simd},backend={device['backend']},device={device['device']}"),
                        "SIMD": (session.ours, simd)}
            ratio, detail = compare(session, case, entrants)
            yield Row(f"{device['backend']} {device['device']}, {case}", ratio, "times", detail=detail)
