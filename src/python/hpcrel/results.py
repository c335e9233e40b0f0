"""The types of results. Their attributes are the keys of the tool's JSON, which schemas/result.schema.json describes.

None stands for a value that does not exist, such as Pf where no failure was seen.
"""

from __future__ import annotations

from typing import Any, Literal

from ._record import Record
from ._result import Document, Result, SampledDocument

Status = Literal["ok", "doubtful", "interrupted"]
Interval = list[float]
ByVariable = dict[str, float]


class Message(Record):
    """A warning. Its code is stable, and docs/warnings.md says what to do about it."""

    code: str
    message: str


class Variable(Record):
    name: str
    distribution: str
    unit: str | None
    description: str | None


class Correlation(Record):
    between: list[str]
    kind: str
    rho: float
    normal_rho: float


class Copula(Record):
    between: list[str]
    copula: str
    theta: float


class Override(Record):
    name: str
    value: float


class Run(Record):
    """What is needed to repeat a result, and where and how fast it ran."""

    version: str
    seed: int
    backend: str
    device: str
    threads: int
    seconds: float
    ranks: int | None
    resumed_calls: int | None
    resumed_samples: int | None
    options: dict[str, Any]
    overrides: list[Override]
    variables: list[Variable]
    correlated_pairs: int
    correlations: list[Correlation]
    copulas: list[Copula]
    model_file: str
    model: str
    model_sha256: str


class DesignPoint(Record):
    beta: float
    u: ByVariable
    x: ByVariable
    alpha: ByVariable
    corner: bool
    limit_states: list[str]


class Form(Record):
    """FORM at the nearest design point."""

    converged: bool
    beta: float | None
    pf: float | None
    pf_all_points: float | None
    unlisted_points: int
    design_points: list[DesignPoint]


class Sorm(Record):
    """SORM's values of Pf at the nearest design point."""

    breitung: float | None
    hohenbichler: float | None
    tvedt: float | None
    pf_all_points: float | None
    curvatures: list[float]


class Proof(Record):
    pf_bounds: Interval | None
    beta_lower: float | None
    covered: bool


class Estimate(Record):
    """A failure probability. The attributes from `cov` on are None for a method that does not sample."""

    method: str | None
    pf: float | None
    beta: float | None
    cov: float | None
    ci95: Interval | None
    samples: int | None
    failures: int | None
    undefined: int | None


class Finding(Estimate):
    """What `verify`, or one method, found for one model."""

    form: Form | None
    sorm: Sorm | None
    check: Estimate | None
    proof: Proof | None
    diagnosis: str | None


class Target(Record):
    """Whether `target_beta` or `target_pf` is met. None means undecided."""

    beta: float
    pf: float
    met: bool | None
    met_by_form: bool | None
    first_miss: int | None
    first_annual_miss: int | None


class Prior(Estimate):
    """The answer without the evidence."""

    status: Status
    form: Form | None
    warnings: list[Message]


class EvidencePart(Estimate):
    check: Estimate | None
    proof: Proof | None


class UpdatedVariable(Record):
    name: str
    prior_mean: float | None
    prior_sd: float | None
    mean: float | None
    sd: float | None
    standard_error: float | None


class Evidence(Record):
    probability: EvidencePart | None
    joint: EvidencePart | None
    variables: list[UpdatedVariable]


class ModelResult(Document):
    """What every analysis of a model has. Its status is about the calculation, not about the structure."""

    title: str
    status: Status
    prior: Prior | None
    evidence: Evidence | None
    target: Target | None
    calls: int
    solver_calls: int | None
    warnings: list[Message]
    run: Run


class ModeShare(Record):
    name: str
    share: float
    standard_error: float


class MethodResult(ModelResult, SampledDocument, Finding):
    """The result of `run`."""

    importance: ByVariable | None
    mode_shares: list[ModeShare] | None


class Verification(MethodResult):
    """The result of `verify`."""

    form: Form


class Mode(Record):
    name: str
    pf: float | None
    pf_source: str | None
    beta: float | None
    pf_form: float | None
    m: float | None
    a: float | None
    pf_sampled: float | None
    pf_ci95: Interval | None
    m_sampled: float | None
    m_ci95: Interval | None
    a_sampled: float | None
    a_ci95: Interval | None


class Bounds(Record):
    simple: Interval | None
    ditlevsen: Interval | None


class Ordering(Record):
    applies: bool
    pf: float | None
    sum_a: float | None
    load: list[str]
    reason: str | None


class PriorStep(Record):
    pf: float | None
    beta: float | None
    ci95: Interval | None


class TimeStep(Record):
    """Failure up to and including a step; with `_annual`, in that step given survival so far."""

    index: int
    pf: float | None
    beta: float | None
    ci95: Interval | None
    pf_first_order: float | None
    met: bool | None
    pf_annual: float | None
    beta_annual: float | None
    ci95_annual: Interval | None
    pf_annual_first_order: float | None
    met_annual: bool | None
    prior: PriorStep | None


class System(ModelResult, Finding):
    """The result of `system`."""

    kind: Literal["series", "parallel", "mixed"]
    modes: list[Mode]
    correlations: list[list[float | None]] | None
    bounds: Bounds
    pf_first_order: float | None
    ordering: Ordering
    over_time: list[TimeStep] | None


class Omission(Record):
    from_alpha: float | None
    form: float | None
    sampled: float | None
    ci95: Interval | None
    pf: float | None
    beta: float | None
    status: Status | None
    pf_at_most: float | None


class VariableSensitivity(Record):
    name: str
    alpha: float | None
    importance: float | None
    omission: Omission
    dbeta_dmean: float | None
    dbeta_dsd: float | None


class ParameterSensitivity(Record):
    name: str
    value: float
    dbeta: float | None


class Constants(Record):
    names: list[str]
    pf: float | None
    beta: float | None
    factor: float
    ci95: Interval | None


class Sensitivity(ModelResult, Finding):
    """The result of `sensitivity`."""

    variables: list[VariableSensitivity]
    parameters: list[ParameterSensitivity]
    constants: Constants | None


class Factors(Record):
    partial_factors: ByVariable
    design_values: ByVariable
    characteristic_values: ByVariable
    characteristic_factors: ByVariable


class LinearMethod(Factors):
    beta: float
    margin: float
    separation: float
    load_separation: float
    resistance_separation: float


class Linear(Record):
    as_given: LinearMethod | None
    at_solution: LinearMethod | None


class Solved(Record):
    name: str
    value: float | None
    target_beta: float
    basis: str
    beta_range: Interval | None


class Design(ModelResult, Finding, Factors):
    """The result of `design`. Pf and FORM are those at the solution."""

    solved: Solved
    linear: Linear | None


class Axis(Record):
    name: str
    values: list[float]


class SweepPoint(Finding):
    values: dict[str, float]
    status: Status
    prior: Prior | None
    target: Target | None
    calls: int
    warnings: list[Message]


class Sweep(ModelResult):
    """The result of `sweep`. The last axis varies fastest."""

    method: str
    axes: list[Axis]
    points: list[SweepPoint]


class Calibrated(Solved):
    values: dict[str, float | None]
    rms_deviation: float | None


class Calibration(ModelResult):
    """The result of `design` over a grid of situations."""

    solved: Calibrated
    axes: list[Axis]
    situations: list[SweepPoint]


class Assessment(Result):
    """The result of `assess`."""

    status: Status
    acceptable: bool
    stress: float
    rky: float
    rc: float | None
    stress_factor: float
    toughness_factor: float
    crack_factor: float
    yield_factor: float
    kr: float
    lr: float
    reserve: float
    warnings: list[Message]


class Difference(Record):
    key: str
    saved: str
    repeated: str


class Repetition(Result):
    """The result of `repeat`."""

    same: bool
    identical: bool
    agrees: bool
    compared: int
    saved_version: str
    differences: list[Difference]
    contradictions: list[Difference]


class Claim(Record):
    claim: str
    printed: str | None
    method: str | None
    sampling: str | None


class Study(Result):
    """The result of `study`."""

    study: str
    analyses: int
    doubtful: int
    findings: list[Claim]
    files: list[str]


class Bench(Result):
    """The result of `bench`. Each list holds the rows of a table, which pandas.DataFrame takes as they are."""

    status: Status | None
    methods: list[dict[str, Any]] | None
    scores: list[dict[str, Any]] | None
    runs: list[dict[str, Any]] | None
    problems: list[dict[str, Any]] | None
    run: dict[str, Any] | None


class Device(Record):
    backend: str
    device: int | None
    name: str
    gpu: bool
    units: int
    memory_bytes: int | None
    samples_per_second: float | None
    start_seconds: float | None
    problem: str | None


class MissingBackend(Record):
    backend: str
    reason: str


class Devices(Result):
    """The result of `devices`."""

    devices: list[Device]
    missing: list[MissingBackend]
    auto: str | None
    measured_on: str | None


class Example(Record):
    name: str
    title: str
    model: str


class Examples(Result):
    examples: list[Example]
