"""Each family's conventions, against SciPy's own quantiles."""

import numpy as np
import pytest
from scipy import stats

import hpcrel
from hpcrel._scipy import CONTINUOUS

FROZEN = {
    "norm": stats.norm(3, 2),
    "norm_default": stats.norm(),
    "truncnorm": stats.truncnorm(-1, 2, 10, 3),
    "truncnorm_open": stats.truncnorm(a=0.5, b=np.inf, loc=-4, scale=2),
    "halfnorm": stats.halfnorm(1, 2),
    "lognorm": stats.lognorm(0.3, scale=50),
    "lognorm_shifted": stats.lognorm(0.3, -7, 50),
    "gumbel_r": stats.gumbel_r(5, 2),
    "gumbel_l": stats.gumbel_l(scale=2, loc=5),
    "invweibull": stats.invweibull(4, 1, 3),
    "weibull_min": stats.weibull_min(c=2.5, loc=1, scale=3),
    "truncweibull_min": stats.truncweibull_min(2.5, 0.3, 1.4, 1, 3),
    "weibull_max": stats.weibull_max(2.5, 10, 3),
    "genextreme_heavy": stats.genextreme(-0.2, 5, 2),
    "genextreme_bounded": stats.genextreme(0.2, 5, 2),
    "genextreme_zero": stats.genextreme(0, 5, 2),
    "genpareto_heavy": stats.genpareto(0.2, 5, 2),
    "genpareto_bounded": stats.genpareto(-0.3, 5, 2),
    "pareto": stats.pareto(3, 1, 2),
    "lomax": stats.lomax(3, 1, 2),
    "gamma": stats.gamma(2.5, -1, 3),
    "erlang": stats.erlang(3, scale=2),
    "chi2": stats.chi2(5, 1, 3),
    "expon": stats.expon(2, 3),
    "truncexpon": stats.truncexpon(2, 1, 3),
    "rayleigh": stats.rayleigh(2, 3),
    "uniform": stats.uniform(2, 3),
    "triang": stats.triang(0.3, 2, 3),
    "triang_edge": stats.triang(1, 0.1, 0.7),
    "beta": stats.beta(2, 5, 1, 4),
    "arcsine": stats.arcsine(1, 4),
    "powerlaw": stats.powerlaw(2.5, 1, 4),
    "loguniform": stats.loguniform(2, 50, scale=3),
    "reciprocal": stats.reciprocal(2, 50),
    "t": stats.t(4, 1, 2),
    "cauchy": stats.cauchy(1, 2),
    "bernoulli": stats.bernoulli(0.3, loc=2),
    "binom": stats.binom(7, 0.3),
    "randint": stats.randint(2, 6, loc=-1),
    "listed": stats.rv_discrete(values=([1, 5, 6], [0.2, 0.5, 0.3])),
    "listed_frozen": stats.rv_discrete(values=([1, 5, 6], [0.2, 0.5, 0.3]))(loc=2),
}


@pytest.fixture(scope="module")
def samples():
    model = {"variables": FROZEN, "limit_states": {"g": f"0 * atan({' + '.join(FROZEN)}) - 1"}}
    result = hpcrel.run(model, "crude", samples=2000, export_count=2000, report=False)
    return result.failure_samples()


@pytest.mark.parametrize("name", FROZEN)
def test_every_sample_is_scipys_quantile(samples, name):
    u, x = samples[f"u.{name}"].to_numpy(), samples[f"x.{name}"].to_numpy()
    assert u.min() < -2.5 and u.max() > 2.5
    # SciPy 1.10 has Student's quantiles to only eight digits.
    np.testing.assert_allclose(x, FROZEN[name].ppf(stats.norm.cdf(u)), rtol=1e-9, atol=1e-7 if name == "t" else 1e-9)


def test_every_family_is_tried():
    assert {getattr(frozen, "dist", frozen).name for frozen in FROZEN.values()} >= CONTINUOUS.keys()


def test_keys_may_stand_beside_a_distribution():
    wind = stats.genextreme(-0.1, 20, 3)
    variables = {
        "wind": {"dist": wind, "max_of": 50, "unit": "m/s"},
        "extra": {"dist": "mixture", "weights": np.array([0.5, 0.5]), "of": [stats.norm(0, 1e-9)] * 2},
    }
    result = hpcrel.run({"variables": variables, "limit_states": {"g": "120 - wind - extra"}}, "form", report=False)
    assert result.pf == pytest.approx(-np.expm1(50 * wind.logcdf(120)), rel=1e-6)
    assert result.run.variables[0].unit == "m/s"


class Impostor(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x)


@pytest.mark.parametrize(
    ("distribution", "words"),
    [
        (stats.skewnorm(2), "scipy.stats.skewnorm cannot be converted"),
        (stats.poisson(2), "scipy.stats.poisson cannot be converted"),
        (stats.loguniform(1, 2, loc=3), "loguniform cannot be converted with a loc"),
        (stats.multivariate_normal([0, 0]), "multivariate_normal_frozen cannot be converted"),
        (Impostor(a=0, name="norm")(), "Impostor cannot be converted"),
        (stats.norm, "scipy.stats.norm is not frozen"),
        (stats.norm([1, 2], 1), "arrays as parameters"),
        (stats.norm(1, -1), "not valid"),
        ({"dist": stats.halfnorm(), "truncate": [0, 1]}, "already gives 'truncate'"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(distribution, words):
    with pytest.raises(hpcrel.ModelError, match=rf"in 'variables\.load': .*{words}"):
        hpcrel.verify({"variables": {"load": distribution}, "limit_states": {"g": "load"}})
