using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Verifying;

/// <summary>What the searches of one attempt leave for the estimate and its checks.</summary>
/// <param name="Density">What to sample.</param>
internal sealed record SearchResult(Mixture Density)
{
    /// <summary>The model's design points, with any that the searches have added.</summary>
    public FormResult? Form { get; init; }

    /// <summary>Failures from every branch.</summary>
    public WeightedParticles Known { get; init; } = WeightedParticles.Empty;

    /// <summary>The same, branch by branch, if the model was taken apart.</summary>
    public List<(Branch Branch, WeightedParticles Failures)> Branches { get; init; } = [];

    /// <inheritdoc cref="BranchAccount.LeftOut"/>
    public List<(Branch Branch, double Bound, bool HasFailed)> LeftOut { get; init; } = [];

    public bool SawUndefined { get; init; }

    /// <summary>Of one sample of the density, roughly; 0 if it is not known.</summary>
    public double RelativeVariance { get; init; }
}

/// <summary>
/// Finds all of a model's failure region, and a density for it. Where a proved cover is tight, its samples show the
/// whole region at once. Otherwise, or if one fit does not suit them, each branch is searched on its own.
/// </summary>
internal sealed class RegionFinder(RunContext context, CompiledModel model, Prover? prover, StopRule rule, int attempt)
{
    private const int FailuresFromCover = 1500, FailuresOfPilot = 1000, FailuresOfAudit = 2500;

    // Crude sampling is preferred unless it takes this many times as long, or may run out of samples.
    private const double CrudeBonus = 2, FailuresInLimit = 1e5;

    // A branch that holds one standard error must expect so many of the cover's failures, or be searched on its own.
    private const double SeenByCover = 1;

    /// <summary>Events need the samples of every mode, however common failure is.</summary>
    public bool MayBeCrude { get; init; }

    /// <param name="form">The design points so far.</param>
    /// <param name="missed">Failures that earlier attempts have not reached.</param>
    /// <param name="sawUndefined">Whether g has been NaN.</param>
    public SearchResult Run(FormResult form, WeightedParticles missed, bool sawUndefined)
    {
        var whole = new BranchSearch(context, model, form, new Effort(attempt))
        {
            Measured = MeasuredGaussian.For(context.Budget, model, [.. Enumerable.Range(0, model.Dimension)]),
        };
        var bits = new RandomBits(context.Options.Seed, Streams.CoverSearch);
        double guess = form.PfAllPoints ?? form.Pf ?? 0;
        if (attempt == 1 && prover?.Search(context.Host, bits, guess, FailuresFromCover) is { } sample)
        {
            whole.Add(sample);
            whole.FitDensity();
        }

        // The cover's failures show no branch that is much rarer than one of them.
        bool showsAll = whole.FitsWell && !(rule.TargetCov * FailuresFromCover < SeenByCover);
        bool isOneBranch = whole.Fit is not null && (showsAll || Branch.Of(model).Count <= 1);
        SearchResult result = prover is { Cover.IsEmpty: true } ? new SearchResult(Mixture.Standard)
            : !isOneBranch ? ByBranches(whole, missed)
            : Chosen(whole.Fit!.Density, whole.LogProbability, whole.Fit.RelativeVariance, whole.Fit.Work) with
            {
                Form = whole.Form,
                Known = whole.Known,
            };
        return result with { SawUndefined = sawUndefined || result.SawUndefined || whole.SawUndefined };
    }

    private SearchResult ByBranches(BranchSearch whole, WeightedParticles missed)
    {
        double cov = Math.Min(context.Options.TargetCov, rule.TargetCov ?? 1 / Math.Sqrt(rule.Limit));
        var account = new BranchAccount(context, model, whole.Form, attempt, cov);
        List<DensityPart> parts = account.Run();
        if (missed.Count > 0 || account.Count == 0)
        {
            // Whatever the branches say, these fail.
            FormResult points = account.Count == 0 ? whole.Form : new FormResult();
            var rest = new BranchSearch(context, model, points, new Effort(attempt, 0.5));
            rest.Add(missed);
            if (account.Count == 0)
            {
                rest.Explore(double.NegativeInfinity);
            }

            rest.FitDensity();
            parts.AddRange(
                rest.Fit is { } fit ? [new(fit.Density, null, rest.LogProbability, fit.RelativeVariance)] : []);
        }

        var failures = account.Failures(FailuresOfAudit);
        SearchResult result = Joined(parts, whole.Fit);
        WeightedParticles known =
            WeightedParticles.Pool([whole.Known, missed, result.Known, .. failures.Select(each => each.Failures)]);
        IEnumerable<double[]> nearer = account.NearestPoints.OrderBy(point => point.Beta).Select(point => point.U);
        return result with
        {
            Form = BranchSearch.Nearer(context.Budget, model, whole.Form, [.. nearer, .. known.Points]),
            Known = known,
            Branches = failures,
            LeftOut = [.. account.LeftOut],
            SawUndefined = account.SawUndefined,
        };
    }

    private SearchResult Joined(List<DensityPart> parts, DensityTrial? rival)
    {
        if (parts.Count == 0 || context.MustStop)
        {
            return new SearchResult(rival?.Density ?? Mixture.Standard);
        }

        Mixture density = DensityPart.Join(parts, model.Dimension);
        double cost = model.IsBlackBox ? 1 : model.Cost + density.Cost;
        if (parts is [var only] && density.IsNormal)
        {
            return Chosen(density, only.LogProbability, only.RelativeVariance, only.RelativeVariance * cost);
        }

        // The parts may overlap, so their probabilities do not add up.
        var job = new SamplingJob(model, density, context.Options.Seed, Streams.UnionPilot + (uint)attempt);
        Pilot pilot = Pilot.Run(context, job, model.IsBlackBox ? FailuresOfPilot / 10 : FailuresOfPilot);
        (double logProbability, double variance) = (pilot.Failures.LogProbability, pilot.RelativeVariance);
        return Chosen(density, logProbability, variance, variance * cost) with { Known = pilot.Failures };
    }

    private SearchResult Chosen(Mixture density, double logProbability, double variance, double work)
    {
        double crudeWork = Math.Exp(-logProbability) * (model.IsBlackBox ? 1 : model.Cost);
        bool isCrudeBetter = crudeWork < CrudeBonus * work && logProbability > Math.Log(FailuresInLimit / rule.Limit);

        // Quasi-Monte Carlo draws few samples, and needs all that the density knows of small regions.
        return isCrudeBetter && MayBeCrude && !EstimatorChoice.IsLong(model, rule, variance)
            ? new SearchResult(Mixture.Standard)
            : new SearchResult(density) { RelativeVariance = variance };
    }
}
