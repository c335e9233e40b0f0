"""Python functions as limit states."""

import functools
import math
import os
import signal
import threading
import traceback

import numpy as np
import pytest
from scipy.stats import norm

import hpcrel


def form(model, **options):
    return hpcrel.run(model, "form", report=False, **options)


def has_no_child():
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return True
    return False


def test_a_closure_gets_floats_by_name_on_the_callers_thread(margin):
    calls = []

    def g(S, /, R, factor=2.0, offset=0.0):
        print("output of the function is no part of the protocol")
        calls.append((type(R), threading.current_thread()))
        return R - factor * S - offset

    result = form(margin(g, parameters={"factor": 1}))
    assert result.beta == pytest.approx(3, abs=1e-6)
    assert calls == [(float, threading.main_thread())] * result.solver_calls
    assert hpcrel.repeat(result, solver={"g": g}).same


def test_a_function_on_arrays_is_sampled_in_batches(margin):
    sizes = []

    def g(R, S, offset):
        sizes.append(len(R))
        return np.where(R > 0, R - S - offset, -1)

    result = hpcrel.verify(margin(functools.partial(g, offset=0)), vectorized=True)
    assert result.pf == pytest.approx(norm.cdf(-3), rel=4 * result.cov)
    assert max(sizes) >= 64 and sum(sizes) >= result.solver_calls > 1000


@pytest.mark.parametrize("mark", [lambda function: function, hpcrel.vectorized])
def test_families_go_in_and_out_as_arrays(mark):
    variables = {"x[2..n]": {"dist": "normal", "mean": "i", "sd": 1}, "x[1]": {"dist": "normal", "mean": 7, "sd": 1}}
    model = {
        "parameters": {"n": 2},
        "variables": variables,
        "define": {"total": mark(lambda x: x.sum(axis=0))},
        "limit_states": {"link[k = 1..2]": mark(lambda x, total: (x[0] - 3, total - 6))},
    }
    points = form(model, set={"n": 3}).form.design_points
    assert [point.limit_states for point in points] == [["link[2]"], ["link[1]"]]
    assert [point.beta for point in points] == pytest.approx([6 / math.sqrt(3), 4], abs=1e-4)


def test_a_name_that_python_respells_is_found():
    model = {"variables": {"\N{MICRO SIGN}": norm(3)}, "limit_states": {"weld toe": np.vectorize(lambda μ: μ)}}
    assert form(model).beta == pytest.approx(3, abs=1e-6)


def test_a_function_serves_a_table_of_a_model_file_on_several_threads(repository):
    threads = set()

    def bar(area, load, E):
        threads.add(threading.current_thread())
        return 1000 * load / (E * area), load / area

    path = repository / "tests/data/solvers/bar.toml"
    result = form(path, solver={"bar": bar}, solver_jobs=2)
    variances = np.log1p(np.square([0.1, 0.2]))
    margin = math.log(1.35 * 300 / 1000 * 200e3 / 40e3) + (variances[1] - variances[0]) / 2
    assert result.beta == pytest.approx(margin / math.sqrt(variances.sum()), abs=1e-3)
    assert len(threads) == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_reaches_the_caller_with_its_traceback(margin, jobs):
    class MeshError(OSError):
        pass

    def remesh(R, S):
        raise MeshError("too coarse")

    with pytest.raises(MeshError, match="too coarse") as caught:
        form(margin(remesh), solver_jobs=jobs)
    assert traceback.extract_tb(caught.tb)[-1].name == "remesh"
    assert has_no_child()


@pytest.mark.parametrize(
    ("g", "kind", "words"),
    [
        (lambda R, S: S > R, TypeError, "returned False"),
        (lambda R, S: (S - R) ** 0.5, TypeError, "must return a real number"),
        (lambda R, S: [R, S], hpcrel.ToolError, "2 numbers instead of 1"),
        (lambda R, s: R - s, hpcrel.ModelError, "unknown name 's'"),
        (lambda *x: x[0], hpcrel.ModelError, "arguments must name its inputs"),
        (hpcrel.vectorized(lambda R, S: np.sum(R - S)), ValueError, "last axis"),
        (hpcrel.vectorized(lambda R, S: R - np.max([S, 0.5 * S])), ValueError, "maximum run over the samples"),
    ],
)
def test_a_slip_gives_no_number(margin, g, kind, words):
    with pytest.raises(kind, match=words):
        form(margin(g))


def test_an_interrupt_keeps_the_finished_calls(margin, tmp_path):
    calls = []

    def g(R, S):
        calls.append((R, S))
        if len(calls) == 8:
            signal.raise_signal(signal.SIGINT)
        return R - S

    with pytest.raises(KeyboardInterrupt):
        form(margin(g), checkpoint=tmp_path / "kept")
    assert has_no_child()

    result = form(margin(g), checkpoint=tmp_path / "kept")
    assert result.beta == pytest.approx(3, abs=1e-6)
    assert result.run.resumed_calls == 7
    with pytest.raises(hpcrel.InputError, match="gave other answers"):
        form(margin(lambda R, S: R - 1.1 * S), checkpoint=tmp_path / "kept")


def test_an_interrupt_stops_a_run_of_years(margin):
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        hpcrel.run(margin(), "crude", samples=1e17, threads=1)
    assert has_no_child()
