using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>
/// Checks a saved result against itself. Another version draws other samples, so only this can notice a number that
/// was edited by less than its error, or an error that was widened to cover an edit.
/// </summary>
/// <param name="run">The saved <c>run</c> object.</param>
/// <param name="found">Where faults go.</param>
internal sealed class Consistency(ValuePair run, Tolerances found)
{
    // Far above rounding, and far below any edit that matters.
    private const double Exact = 1e-6;
    private const double Z = SampledValue.Quantile95;

    // Warnings about the model alone, which leave a result ok.
    private static readonly string[] Remarks =
    [
        WarningCodes.CorrelatedConstant, WarningCodes.GarbledText, WarningCodes.UnusedDefinition,
        WarningCodes.UnusedLimitState, WarningCodes.UnusedParameter, WarningCodes.UnusedVariable,
    ];

    public void Status(ValuePair result)
    {
        ValuePair status = result["status"], warnings = result["warnings"];
        found.RequireOfSaved(status.SavedText is "ok" or "doubtful" or "interrupted", status, "not a status");
        found.RequireOfSaved(
            status.SavedText != "doubtful" || warnings.Codes().Saved.Except(Remarks).Any(), warnings,
            "none says why it is doubtful");
    }

    /// <param name="estimate">An object with the keys from method to undefined.</param>
    /// <param name="isOk">Whether it claims to have reached the precision that was asked for.</param>
    public void Estimate(ValuePair estimate, bool isOk)
    {
        BetaAndPf(estimate);
        ValuePair cov = estimate["cov"], interval = estimate["ci95"], failures = estimate["failures"];
        if (estimate["samples"].SavedNumber is not { } samples)
        {
            return;
        }

        found.RequireOfSaved(failures.SavedNumber <= samples, failures, "more than the samples");
        if (estimate["pf"].SavedNumber is not { } pf)
        {
            bool isBound = cov.SavedNumber is null && estimate["beta"].SavedNumber is null;
            found.RequireOfSaved(isBound, estimate["pf"], "though it has a beta or a cov");
            return;
        }

        Within(estimate["pf"], interval);
        if (run["version"].SavedText == "0.1.0")
        {
            found.RequireOfSaved(IsReleasedInterval(estimate, pf, samples), interval, "does not fit pf and cov");
        }

        ValuePair options = run["options"];
        bool mustBePrecise = isOk && options["samples"].SavedNumber is null;
        bool isPrecise = cov.SavedNumber <= options["cov"].SavedNumber;
        found.RequireOfSaved(isPrecise || !mustBePrecise, cov, "above run.options.cov");
    }

    /// <param name="form">The object <c>form</c>.</param>
    /// <param name="isConditional">Given evidence, beta is no distance from the origin.</param>
    public void Form(ValuePair form, bool isConditional)
    {
        if (form["converged"].Saved.ValueKind != JsonValueKind.True)
        {
            found.RequireOfSaved(form["beta"].SavedNumber is null, form["converged"], "though it has a beta");
            return;
        }

        BetaAndPf(form);
        if (isConditional)
        {
            return;
        }

        ValuePair[] points = form["design_points"].SavedItems();
        Is(form["beta"], points is [var nearest, ..] ? nearest["beta"].SavedNumber : null, "the first design point");
        foreach (ValuePair point in points)
        {
            double beta = point["beta"].SavedNumber ?? double.NaN;
            Dictionary<string, ValuePair> alpha = point["alpha"].Members().ToDictionary();
            double squares = 0, misfit = 0;
            foreach ((string name, ValuePair u) in point["u"].Members())
            {
                double coordinate = u.SavedNumber ?? double.NaN;
                squares += coordinate * coordinate;
                misfit += Math.Abs(coordinate - beta * alpha.GetValueOrDefault(name).SavedNumber ?? double.NaN);
            }

            misfit += Math.Abs(Math.Sqrt(squares) - Math.Abs(beta));
            found.RequireOfSaved(misfit <= Tolerances.OfBeta, point["beta"], "does not fit u and alpha");
        }
    }

    /// <summary>Shares are rounded to seven decimals.</summary>
    public void Shares(ValuePair importance)
    {
        double[] shares = [.. importance.Members().Select(member => member.Value.SavedNumber).OfType<double>()];
        found.RequireOfSaved(
            shares.Length == 0 || Math.Abs(shares.Sum() - 1) <= 1e-7 * shares.Length, importance, "does not sum to 1");
    }

    public void BetaAndPf(ValuePair owner)
    {
        if (owner["pf"].SavedNumber is not null && owner["beta"].SavedNumber is { } beta)
        {
            Is(owner["pf"], Reliability.PfOf(beta), "beta");
        }
        else
        {
            found.RequireOfSaved(owner["pf"].SavedNumber is null or >= 1, owner["beta"], "though it has a pf");
        }
    }

    public void Within(ValuePair value, ValuePair interval) => found.RequireOfSaved(
        value.SavedNumber is not { } number
        || (interval[0].SavedNumber <= number + Exact * Math.Abs(number)
            && interval[1].SavedNumber >= number - Exact * Math.Abs(number)),
        value, "outside its interval");

    /// <summary>Requires a saved value to be what follows from others.</summary>
    public void Is(ValuePair value, double? expected, string others) =>
        found.RequireOfSaved(AreEqual(value.SavedNumber, expected), value, $"does not fit {others}");

    private static bool AreEqual(double? a, double? b) => a == b || Math.Abs(a / b - 1 ?? double.NaN) <= Exact;

    // 0.1.0 gives Wilson's interval for a proportion, and otherwise one that is symmetric in log Pf, up to 1.
    private static bool IsReleasedInterval(ValuePair estimate, double pf, double samples)
    {
        double lower = estimate["ci95"][0].SavedNumber ?? double.NaN, cov = estimate["cov"].SavedNumber ?? double.NaN;
        double upper = estimate["ci95"][1].SavedNumber ?? double.NaN;
        if (AreEqual(pf, estimate["failures"].SavedNumber / samples) && IsWilsonEnd(lower) && IsWilsonEnd(upper))
        {
            // A sample's variance may be taken over N or over N - 1.
            return Math.Abs(cov * cov * pf * samples - (1 - pf)) <= Exact + 2 / samples;
        }

        // Subset simulation has few independent runs, and so takes Student's larger quantile.
        double factor = pf / lower, normalFactor = Math.Exp(Z * cov);
        bool fitsCov = estimate["method"].SavedText == "subset"
            ? factor >= normalFactor * (1 - Exact)
            : AreEqual(factor, normalFactor);
        return fitsCov && AreEqual(upper, Math.Min(pf * factor, 1));

        bool IsWilsonEnd(double end) => AreEqual((pf - end) * (pf - end) * samples, Z * Z * end * (1 - end));
    }
}
