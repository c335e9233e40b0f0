"""The tests use the tool of this checkout's Release build, unless HPCREL_TOOL names another."""

import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[3]
os.environ.setdefault("HPCREL_TOOL", str(REPOSITORY / "src/HpcReliability.Cli/bin/Release/net10.0/hpcrel"))


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture
def margin():
    """Makes a model of R - S, whose beta is 3."""

    def make(g="R - S", **more):
        variables = {"R": {"dist": "normal", "mean": 200, "sd": 20}, "S": {"dist": "normal", "mean": 125, "sd": 15}}
        return {"variables": variables, "limit_states": {"g": g}, **more}

    return make
