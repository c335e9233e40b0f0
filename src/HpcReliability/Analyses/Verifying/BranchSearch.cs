using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Finds the failures of one branch, or of a whole model, and fits a density to them.</summary>
/// <param name="context">The run.</param>
/// <param name="model">The branch alone.</param>
/// <param name="form">Its design points.</param>
/// <param name="effort">How hard to try.</param>
internal sealed class BranchSearch(RunContext context, CompiledModel model, FormResult form, Effort effort)
{
    private const int FailuresFromCover = 1000;

    // With more coordinates a cover is tight only if most of them hardly matter, and chains are the better bet.
    private const int MostCoordinatesOfCover = 8;

    // Points by the dozen that explain less than this share of the probability are samples of a ring or a sphere.
    private const double ShareOfRing = 0.1;
    private const int PointsOfRing = 8;

    // The failures must be this poorly covered by the design points before FORM searches again.
    private const double MostUncovered = 0.05, BetaTolerance = 1e-6;

    public CompiledModel Model => model;

    /// <summary>Whether FORM can follow the model's g.</summary>
    public bool TrustsGradients { get; init; } = true;

    /// <summary>Knows the shape that any measurements give the region.</summary>
    public MeasuredGaussian? Measured { get; init; }

    public FormResult Form { get; private set; } = form;

    /// <summary>What the searches have found, which owes nothing to a fitted density.</summary>
    public WeightedParticles Known { get; private set; } = WeightedParticles.Empty;

    /// <summary>What a search that found nothing leaves possible: the log of a bound on the probability.</summary>
    public double LogBound { get; private set; }

    /// <summary>The same from a cover alone, which no narrow region can escape.</summary>
    public double LogProvedBound { get; private set; }

    /// <summary>The best density, once it has been fitted.</summary>
    public DensityTrial? Fit { get; private set; }

    /// <summary>Whether that is about as good as one can be.</summary>
    public bool FitsWell { get; private set; }

    /// <summary>The best estimate so far; minus infinity while no failure has been seen.</summary>
    public double LogProbability { get; private set; } = double.NegativeInfinity;

    public bool SawUndefined { get; private set; }

    public double LogFirstOrder => Form.Beta is { } beta ? StandardNormal.LogCdf(-beta) : double.NegativeInfinity;

    private bool IsCovered { get; set; }

    /// <summary>Searches again if one of some failures lies nearer than FORM's nearest point.</summary>
    public static FormResult Nearer(Budget budget, CompiledModel model, FormResult form, double[][] failures) =>
        failures.MinBy(point => Vectors.Dot(point, point)) is { } nearest
            && !(Vectors.Norm(nearest) > form.Beta - BetaTolerance)
            ? Improved(budget, model, form, [Array.ConvertAll(nearest, Gaussian.OnGrid)])
            : form;

    /// <summary>Samples a cover of the branch if one is tight, and otherwise runs Markov chains.</summary>
    /// <param name="logNegligible">The search may end once the branch is shown to be less probable than this.</param>
    public void Explore(double logNegligible)
    {
        if (!model.IsBlackBox && model.Dimension <= MostCoordinatesOfCover)
        {
            double guess = Form.PfAllPoints ?? Form.Pf ?? 0;
            var prover = new Prover(model, context.Budget, guess, Prover.UsualWork * effort.Scale / 2);
            var bits = new RandomBits(context.Options.Seed, Streams.CoverSearch + (uint)effort.Attempt);
            if (prover.Search(context.Host, bits, guess, FailuresFromCover, Math.Exp(logNegligible)) is { } sample)
            {
                Add(sample);
                return;
            }

            LogBound = LogProvedBound = Math.Log(prover.Cover.PfBounds.Upper);
            if (LogBound <= logNegligible)
            {
                return;
            }
        }

        Exploration found = Exploration.Run(context, model, effort, logNegligible);
        (LogBound, SawUndefined) = (Math.Min(LogBound, found.LogBound), SawUndefined || found.SawUndefined);
        Add(found.Failures);
    }

    public void Add(CoverSample sample)
    {
        (SawUndefined, IsCovered) = (SawUndefined || sample.Undefined > 0, true);
        Add(WeightedParticles.Equal(sample.Failures, Math.Log(sample.Pf)));
    }

    public void Add(WeightedParticles failures)
    {
        Known = WeightedParticles.Pool(Known, failures);
        LogProbability = Known.LogProbability;
    }

    /// <param name="share">Roughly its share of Pf. The smaller it is, the more variance it may have.</param>
    public void FitDensity(double share = 1)
    {
        bool areOfRing = Math.Log((Form.PfAllPoints ?? 1) / ShareOfRing) < Known.LogProbability
            && Form.DesignPoints.Count > PointsOfRing;
        Form = effort.Part < 1 || areOfRing || context.MustStop ? Form : Corrected();
        List<Gaussian> points = Densities.OnDesignPoints(Form);
        points = areOfRing ? [.. points.Take(PointsOfRing)] : points;
        List<Gaussian> shaped =
            Measured?.On(Form.Beta <= 0 ? [Gaussian.At(new double[model.Dimension], 1)] : points) ?? [];
        if (points.Count + shaped.Count + Known.Count == 0 || context.MustStop)
        {
            return;
        }

        var search = new DensitySearch(
            context, model, shaped is [] ? points : shaped, Known.Count > 0 ? Known : Known.At(LogFirstOrder), effort)
        {
            Share = share,
        };
        DensityTrial best = shaped is []
            ? search.Run(points, () => Densities.OnCurvedDesignPoints(context, model, Form))
            : search.Run(shaped, () => shaped);
        if (Known.Count + best.Failures.Count > 0)
        {
            (Fit, FitsWell, LogProbability) = (best, search.IsGood, search.LogProbability);
        }

        if (Known.Count > 0 && !(search.IsGood && search.IsPlain) && !IsCovered && !context.MustStop)
        {
            // A poor fit may have learnt the known failures by heart, so it is held against fresh ones.
            Known = Exploration.Run(context, model, effort, double.NegativeInfinity, isRepeat: true).Failures
                is { Count: > 0 } fresh ? fresh : Known;
        }
    }

    private static FormResult Improved(Budget budget, CompiledModel model, FormResult form, List<double[]> starts)
    {
        FormResult other = budget.MustStop ? form : Approximations.Form.Solve(budget, model, starts);
        bool isNearer = other.Beta < form.Beta - BetaTolerance;
        return !form.Converged || isNearer || other.PointCount > form.PointCount ? other : form;
    }

    /// <summary>Searches again from the failures if they show that FORM has missed something.</summary>
    private FormResult Corrected()
    {
        List<Gaussian> points = Densities.OnDesignPoints(Form);
        return Known.Count == 0 || Form.Beta < 0 || !TrustsGradients ? Form
            : MixtureFit.Uncovered(points, Known) < MostUncovered ? Nearer(context.Budget, model, Form, Known.Points)
            : Improved(context.Budget, model, Form, [
                Array.ConvertAll(Known.Points.MinBy(point => Vectors.Dot(point, point))!, Gaussian.OnGrid),
                .. MixtureFit.Grow(points, Known).Select(cluster => cluster.Mean)]);
    }
}
