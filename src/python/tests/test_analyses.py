"""Each command as a function, against the closed form of R - S."""

import json
import pickle
import re
import subprocess
import sys
import typing

import numpy as np
import pytest
from scipy.stats import norm

import hpcrel
from hpcrel import _options, _tables
from hpcrel._record import Record

TEXT = """
title = '=<b>"R" & S</b>'
[variables]
R = { dist = "normal", mean = 200, sd = 20 }
S = { dist = "normal", mean = 125, sd = 15 }
[limit_states]
g = "R - S"
"""


@pytest.fixture(scope="module")
def result():
    return hpcrel.verify(TEXT, cov=0.01, seed=np.int64(7))


def assert_typed(record):
    """Every key that the tool wrote is annotated, and None only where the annotation allows it."""
    hints = typing.get_type_hints(type(record))
    for key in record.to_dict():
        value = record[key]
        assert key in hints, f"{type(record).__name__} lacks '{key}'"
        assert value is not None or type(None) in typing.get_args(hints[key]), f"{key} may be None"
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, Record):
                assert_typed(part)


def test_the_jsons_keys_are_attributes(result):
    assert (result.status, result.run.seed, result.solver_calls) == ("ok", 7, None)
    assert result.pf == pytest.approx(norm.cdf(-3), rel=4 * result.cov) and result.cov <= 0.01
    assert result.form.design_points[0].x == pytest.approx({"R": 152, "S": 152})
    assert result["form"]["beta"] == result.form.beta == result.to_dict()["form"]["beta"] == pytest.approx(3)
    assert result.run.version == hpcrel.__version__
    assert type(result.form.beta) is type(result.form.design_points[0].x["R"]) is float
    assert_typed(result)
    with pytest.raises(AttributeError, match="Pf"):
        _ = result.Pf


def test_a_result_shows_itself(result):
    assert str(result).startswith("RESULT: Pf = ")
    assert repr(result).startswith("Verification(title=")
    frame = re.fullmatch(r'<iframe [^<]*srcdoc="([^"]*)"></iframe>', result._repr_html_())
    assert frame[1].replace("&quot;", '"').replace("&amp;", "&") == result.to_html()
    assert "<svg" in result.to_html() and "<b>" not in result.to_html()
    assert result.to_pandas().loc[0, ["title", "pf", "warnings"]].tolist() == [result.title, result.pf, ""]


def test_a_result_can_be_kept(result, tmp_path):
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and str(copy) == str(result)
    result.save(tmp_path / "saved.json")
    repeated = hpcrel.repeat(tmp_path / "saved.json", threads=1)
    assert repeated.identical
    assert_typed(repeated)


def test_failure_samples_come_with_or_without_pandas(result, monkeypatch):
    table = result.failure_samples(500)
    assert len(table) == 500 and (table["x.R"] <= table["x.S"]).all()
    assert table.weight.sum() == pytest.approx(result.pf, rel=1e-12)

    monkeypatch.setattr(_tables, "has_pandas", lambda: False)
    assert result.failure_samples(500) == table.to_dict("list")


def test_a_path_a_text_and_a_dict_mean_the_same(margin, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-σ rod.toml").write_text(TEXT, "utf-16")  # noqa: RUF001
    for model in ["-σ rod.toml", json.dumps(margin()), margin()]:  # noqa: RUF001
        found = hpcrel.run(model, "form", set={"R.mean": np.float32(225)}, report=False)
        assert found.beta == pytest.approx(4)
        assert found._repr_html_() is None
    assert "\nUntitled model, with R.mean = 225\n" in str(found)


def test_sweep(margin, tmp_path):
    vary = {"S.mean": "100:125:2", "R.mean": np.array([200, 225])}
    sweep = hpcrel.sweep(margin(), vary, "form", report=tmp_path / "sweep.html")
    table = sweep.to_pandas()
    assert table.beta.tolist() == pytest.approx(((table["R.mean"] - table["S.mean"]) / 25).tolist())
    assert [point.beta for point in sweep.points] == pytest.approx([4, 5, 3, 4])
    assert sweep.to_html() == (tmp_path / "sweep.html").read_text("utf-8")
    assert_typed(sweep)


def test_design(margin):
    design = hpcrel.design(margin(), "R", 4, range=(150, 300), characteristic={"R": "5%"}, cov=0.05, report=False)
    assert design.solved.value == pytest.approx(225)
    assert design.characteristic_values["R"] == pytest.approx(norm.ppf(0.05, 225, 20))
    assert_typed(design)


def test_calibration(margin):
    model = margin("R + shift + other - S", parameters={"shift": 1, "other": 0})
    fit = hpcrel.design(model, ["shift"], over={"other": [-10, 10]}, target_beta=4, cov=0.05, report=False)
    assert fit.solved.values == pytest.approx({"shift": 25}, abs=1e-3)
    assert fit.to_pandas().form_beta.tolist() == pytest.approx([3.6, 4.4], abs=1e-4)
    assert_typed(fit)


def test_evidence_and_time(margin):
    model = margin(
        limit_states={"year[t = 1..2]": "R - S - 5 * t"},
        system={"over_time": "year"},
        observation=[{"of": "R", "value": 220, "sd": 20}],
    )
    life = hpcrel.system(model, target_beta=3.75, cov=0.02, report=False)

    # Given the reading, R is normal with the mean 210 and the variance 200.
    exact = norm.cdf(-np.array([80, 75]) / np.sqrt(200 + 15**2))
    assert life.to_pandas().pf.tolist() == pytest.approx(exact, rel=0.15)
    assert (life.target.met, life.target.first_miss, life.over_time[0].met) == (False, 2, True)
    assert life.prior.pf == pytest.approx(norm.cdf(-2.6), rel=4 * life.prior.cov)
    assert_typed(life)


def test_sensitivity_and_system(margin):
    sensitivity = hpcrel.sensitivity(margin("R - k * S", parameters={"k": 1}), cov=0.05, report=False)
    assert {each.name: each.alpha for each in sensitivity.variables} == pytest.approx({"R": -0.8, "S": 0.6})
    system = hpcrel.system(margin(limit_states={"a": "R - S", "b": "185 - S"}), cov=0.05, report=False)
    assert system.to_pandas().beta.tolist() == pytest.approx([3, 4])
    assert_typed(sensitivity)
    assert_typed(system)


def test_the_other_commands(tmp_path):
    assert hpcrel.examples()["tie-rod"] in hpcrel.example("tie-rod")
    check = hpcrel.assess("shortcut", crack=2, stress=150, toughness=40, yield_strength=300, factors=(1.2, 1, 1))
    assert check.lr == pytest.approx(0.6)
    bench = hpcrel.bench(method=["form", "sorm"], problem="rp8")
    assert [row["method"] for row in bench.methods] == ["form", "sorm"]
    devices = hpcrel.devices(backend="simd")
    assert devices.devices[0].backend == "simd"
    study = hpcrel.study("omission", tmp_path, cov=0.1)
    assert (tmp_path / "index.html").exists()
    for each in (check, bench, devices, study):
        assert_typed(each)


def test_a_doubtful_result_warns_at_the_callers_line(margin):
    with pytest.warns(hpcrel.DoubtfulWarning, match="precision-not-reached: The limit") as caught:
        result = hpcrel.run(margin(), "crude", max_samples=1e4, report=False)
    assert result.status == "doubtful"
    assert (caught[0].filename, caught[0].message.result) == (__file__, result)


def test_a_bad_model_raises_with_its_lines(margin):
    with pytest.raises(hpcrel.ModelError) as caught:
        hpcrel.verify(TEXT.replace("sd = 15", "sdd = 15").replace("R - S", "R - T"))
    assert [error.line for error in pickle.loads(pickle.dumps(caught.value)).errors] == [5, 7]
    assert re.search("<text>:7: unknown name 'T'.*\n    g = \"R - T\"", str(caught.value))

    with pytest.raises(hpcrel.ModelError, match=r'<dict>:\d+: .*\n    "g": "R - T"$'):
        hpcrel.verify(margin("R - T"))


@pytest.mark.parametrize(
    ("model", "options", "kind", "words"),
    [
        ("missing.toml", {}, FileNotFoundError, "missing.toml"),
        (3, {}, TypeError, "a path, a text or a dict"),
        (TEXT, {"cov": 5}, hpcrel.InputError, "^`cov` must be"),
        (TEXT, {"covv": 0.1}, TypeError, "Did you mean 'cov'"),
        (TEXT, {"report": "/no/such/folder/report.html"}, hpcrel.HpcrelError, "report.html"),
    ],
    ids=["file", "type", "value", "keyword", "report"],
)
def test_bad_input_is_explained(model, options, kind, words):
    with pytest.raises(kind, match=words):
        hpcrel.verify(model, **options)


def help_of(*words):
    return subprocess.run([sys.executable, "-m", "hpcrel", *words, "--help"], capture_output=True, text=True).stdout


def test_every_command_and_option_has_its_python_form(repository, monkeypatch):
    monkeypatch.chdir(repository / "src/python")
    commands = re.findall(r"^  ([a-z]+)  ", help_of(), re.MULTILINE)
    assert len(commands) > 10
    for command in commands:
        function = getattr(hpcrel, command)
        rest = re.findall(r"Unpack\[(\w+)]", function.__annotations__.get("options", ""))
        keywords = {*function.__annotations__, *(getattr(_options, rest[0]).__annotations__ if rest else [])}
        spelt = {key.replace("_strength", "").strip("_").replace("_", "-") for key in keywords}
        assert set(re.findall(r"^  --([a-z-]+)", help_of(command), re.MULTILINE)) - {"format", "save"} <= spelt
    assert set(re.search("One of (.*)", help_of("run"))[1].split(", ")) == set(typing.get_args(_options.Method))
