namespace HpcReliability;

/// <summary>Every value that <see cref="Warning.Code"/> can have. A later version may add some.</summary>
public static class WarningCodes
{
    // Models

    /// <summary>An angle is so large that it is probably in degrees, where radians are needed.</summary>
    public const string AngleInDegrees = "angle-in-degrees";

    /// <summary>The commas of a list look like decimal commas.</summary>
    public const string DecimalComma = "decimal-comma";

    /// <summary>One value was given to all members of a list.</summary>
    public const string WholeListSet = "whole-list-set";

    /// <summary>A correlation names a variable that has no scatter.</summary>
    public const string CorrelatedConstant = "correlated-constant";

    /// <summary>A random field's correlations were changed a little, since no Gaussian copula gives them.</summary>
    public const string CorrelationAdjusted = "correlation-adjusted";

    /// <summary>A cov is so large that it was probably meant in percent.</summary>
    public const string CovAsPercent = "cov-as-percent";

    /// <summary>The largest of a Poisson number of events has no natural value when there is none.</summary>
    public const string NoEventValue = "no-event-value";

    /// <summary>An sd is written in percent, so it was probably meant as a cov.</summary>
    public const string SdAsPercent = "sd-as-percent";

    /// <summary>Weights that look like probabilities do not sum to 1.</summary>
    public const string WeightsNormalised = "weights-normalised";

    /// <summary>A title or a name seems to be in another encoding.</summary>
    public const string GarbledText = "garbled-text";

    /// <summary>A built-in limit state is used outside the range that it was fitted to.</summary>
    public const string OutsideValidityRange = "outside-validity-range";

    /// <summary>No formula uses a definition.</summary>
    public const string UnusedDefinition = "unused-definition";

    /// <summary>The system leaves out a limit state.</summary>
    public const string UnusedLimitState = "unused-limit-state";

    /// <summary>No formula uses a parameter.</summary>
    public const string UnusedParameter = "unused-parameter";

    /// <summary>No formula uses a variable.</summary>
    public const string UnusedVariable = "unused-variable";

    // Formulas

    /// <summary>g changes its sign where a denominator passes through zero.</summary>
    public const string DenominatorThroughZero = "denominator-through-zero";

    /// <summary>g fails at the medians and for most samples, so its sign may be reversed.</summary>
    public const string FailsAtMedians = "fails-at-medians";

    /// <summary>The error of an integral's rule is large enough to change Pf, or could not be checked.</summary>
    public const string IntegralError = "integral-error";

    // Approximations

    /// <summary>A discrete variable makes FORM's and SORM's probabilities meaningless.</summary>
    public const string FormNotApplicable = "form-not-applicable";

    /// <summary>FORM found no design point.</summary>
    public const string FormNotConverged = "form-not-converged";

    /// <summary>The mean-value index does not exist.</summary>
    public const string MeanValueUndefined = "mean-value-undefined";

    /// <summary>A value belongs to only the nearest of several design points.</summary>
    public const string SeveralDesignPoints = "several-design-points";

    /// <summary>SORM changes FORM's Pf more than tenfold.</summary>
    public const string SormLargeCorrection = "sorm-large-correction";

    /// <summary>A corner or a curvature lies outside the range of a SORM formula.</summary>
    public const string SormNotApplicable = "sorm-not-applicable";

    // Sampling

    /// <summary>A branch of the failure region has neither an estimate nor a negligible bound.</summary>
    public const string BranchUnaccounted = "branch-unaccounted";

    /// <summary>The independent check contradicts the estimate.</summary>
    public const string CheckDisagrees = "check-disagrees";

    /// <summary>No sampled failure confirms one of FORM's design points.</summary>
    public const string DesignPointUnconfirmed = "design-point-unconfirmed";

    /// <summary>The estimate rests on too few failures.</summary>
    public const string FewFailures = "few-failures";

    /// <summary>Subset simulation's standard error rests on too few runs.</summary>
    public const string FewRuns = "few-runs";

    /// <summary>A few samples carry most of the variance.</summary>
    public const string HeavyTail = "heavy-tail";

    /// <summary>The run was cancelled.</summary>
    public const string Interrupted = "interrupted";

    /// <summary>No sample failed, so Pf has only an upper bound.</summary>
    public const string NoFailureSeen = "no-failure-seen";

    /// <summary>The run ended before its checks were complete.</summary>
    public const string NotChecked = "not-checked";

    /// <summary>The cross-entropy method's levels did not reach the failure region.</summary>
    public const string NotConverged = "not-converged";

    /// <summary>Pf or the weights lie beyond the range of double precision.</summary>
    public const string OutOfRange = "out-of-range";

    /// <summary>The limit on samples came before the precision asked.</summary>
    public const string PrecisionNotReached = "precision-not-reached";

    /// <summary>The estimate lies outside the bounds that were proved.</summary>
    public const string ProofDisagrees = "proof-disagrees";

    /// <summary>Samples fail only because a value rounds to its limit.</summary>
    public const string RoundingDecides = "rounding-decides";

    /// <summary>The time limit cut the run short.</summary>
    public const string TimeLimit = "time-limit";

    /// <summary>g is NaN for some samples.</summary>
    public const string UndefinedSamples = "undefined-samples";

    // Solvers

    /// <summary>The budget of solver calls ran out.</summary>
    public const string CallLimit = "call-limit";

    /// <summary>The estimate rests on so few solver calls that a region far from all of them would go unseen.</summary>
    public const string FewCalls = "few-calls";

    /// <summary>A solver call failed, though all around it is safe.</summary>
    public const string IsolatedFailure = "isolated-failure";

    // Evidence and time

    /// <summary>No way was found for the evidence to happen.</summary>
    public const string EvidenceImpossible = "evidence-impossible";

    /// <summary>The evidence is far beyond anything that the model expects.</summary>
    public const string EvidenceSurprising = "evidence-surprising";

    /// <summary>Some steps in time could not be sampled or checked.</summary>
    public const string StepsDoubtful = "steps-doubtful";

    // Systems

    /// <summary>A system's first-order probability was integrated only roughly.</summary>
    public const string FirstOrderRough = "first-order-rough";

    /// <summary>Sampling could not confirm a mode's own Pf.</summary>
    public const string ModeNotConfirmed = "mode-not-confirmed";

    /// <summary>The ordering method contradicts sampling.</summary>
    public const string OrderingDisagrees = "ordering-disagrees";

    /// <summary>The sampled Pf lies outside the system's first-order bounds.</summary>
    public const string OutsideBounds = "outside-bounds";

    // Sensitivity

    /// <summary>Beta is too near 0 for omission factors.</summary>
    public const string BetaNearZero = "beta-near-zero";

    /// <summary>The run stopped before every variable was done.</summary>
    public const string Incomplete = "incomplete";

    /// <summary>Alpha and the derivatives describe only the nearest design point.</summary>
    public const string NearestPointOnly = "nearest-point-only";

    /// <summary>With a variable fixed, failure is proved impossible or too rare to sample.</summary>
    public const string ScatterDecides = "scatter-decides";

    /// <summary>The run with a variable fixed is doubtful.</summary>
    public const string OmissionDoubtful = "omission-doubtful";

    // Design

    /// <summary>The solution's sign is not that of the model's value.</summary>
    public const string DesignChangesSign = "design-changes-sign";

    /// <summary>The sampled Pf at FORM's solution exceeds the target.</summary>
    public const string DesignFallsShort = "design-falls-short";

    /// <summary>The search stopped before it reached the target.</summary>
    public const string DesignStopped = "design-stopped";

    /// <summary>A calibrated factor lies at an end of its range.</summary>
    public const string FactorAtLimit = "factor-at-limit";

    /// <summary>Other values of the calibrated factors would fit as well.</summary>
    public const string FactorsNotDetermined = "factors-not-determined";

    /// <summary>No value that was tried meets the target.</summary>
    public const string TargetNotReached = "target-not-reached";

    // Sweeps

    /// <summary>One axis changes another's value.</summary>
    public const string AxesConflict = "axes-conflict";

    /// <summary>Some points of a sweep are not ok.</summary>
    public const string DoubtfulPoints = "doubtful-points";

    /// <summary>The model is not valid at a point.</summary>
    public const string InvalidModel = "invalid-model";

    /// <summary>The sweep ended before a point.</summary>
    public const string NotRun = "not-run";

    /// <summary>A delegate or a device failed at a point.</summary>
    public const string PointFailed = "point-failed";
}
