using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Searches each branch of a model on its own, and accounts for all of them: a branch gets a part of the density, or
/// is left out with a bound on its probability.
/// </summary>
internal sealed class BranchAccount
{
    // All branches that are left out may together hold this share of the standard error.
    private const double NegligibleShare = 0.02;

    // The chains' rough probability may be too low by this factor.
    private const double Roughness = 100;

    // So many different branches get a whole search each. More share that work, down to this part of it for each.
    private const double WholeSearches = 8, LeastScale = 1.0 / 8;

    private readonly RunContext context;
    private readonly CompiledModel model;
    private readonly Effort effort;
    private readonly List<Face> faces = [];
    private readonly List<Entry> entries = [];
    private readonly double logTolerance;

    // A branch is part of the failure region, so the most probable one is a floor on Pf.
    private double logLargest;

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="form">Its design points.</param>
    /// <param name="attempt">1, or more for a further attempt.</param>
    /// <param name="cov">The precision that the estimate will have.</param>
    public BranchAccount(RunContext context, CompiledModel model, FormResult form, int attempt, double cov)
    {
        (this.context, this.model) = (context, model);
        logLargest = Math.Min(Math.Log(Estimates.SmallestPf), StandardNormal.LogCdf(-form.Beta ?? 0));
        List<Branch> branches = Branch.Of(model);
        Count = branches.Count;
        logTolerance = Math.Log(NegligibleShare * cov / Math.Max(Count, 1));
        List<(Branch Branch, CompiledModel Alone, int[] Inputs)> curved = [];
        foreach (Branch branch in branches.TakeWhile(_ => !context.MustStop))
        {
            if (FaceOf(branch) is { } face)
            {
                faces.Add(face);
                logLargest = Math.Max(logLargest, StandardNormal.LogCdf(-face.Beta));
            }
            else
            {
                (CompiledModel alone, int[] inputs) = branch.Alone();
                curved.Add((branch, alone, inputs));
            }
        }

        // Members of a family are often the same function of their own coordinates, and are searched once.
        var alike = curved.GroupBy(each => each.Alone.Graph, Graph.SameOperations).ToList();
        effort = new Effort(attempt, Math.Clamp(WholeSearches / Math.Max(alike.Count, 1), LeastScale, 1));
        foreach (var members in alike.TakeWhile(_ => !context.MustStop))
        {
            (Branch first, CompiledModel alone, int[] inputs) = members.First();
            var search = new BranchSearch(context, alone, DesignPointsOf(first, alone, inputs, form), effort)
            {
                TrustsGradients = !IsCount(first),
                Measured = MeasuredGaussian.For(context.Budget, model, inputs),
            };
            entries.AddRange(members.Select(each => new Entry(each.Branch, each.Inputs, search)));
        }
    }

    public int Count { get; }

    public bool SawUndefined => entries.Exists(entry => entry.Search.SawUndefined);

    /// <summary>The branches that the density leaves out, each with the most that it may hold.</summary>
    public IEnumerable<(Branch Branch, double Bound, bool HasFailed)> LeftOut => entries
        .Where(entry => entry.Search.Fit is null).Select(entry => entry.Search.Known.Count > 0
            ? (entry.Branch, Roughness * Math.Exp(entry.Search.LogProbability), true)
            : (entry.Branch, Math.Exp(entry.Search.LogBound), false));

    /// <summary>The nearest design point of each branch that is not a plane, in the whole space.</summary>
    public IEnumerable<(double Beta, double[] U)> NearestPoints => entries
        .Where(entry => entry.Search.Form.Beta > 0).Select(entry => (
            entry.Search.Form.Beta!.Value,
            Vectors.Scatter([.. entry.Search.Form.DesignPoints[0].U], entry.Inputs, model.Dimension)));

    private IEnumerable<BranchSearch> Searches => entries.Select(entry => entry.Search).Distinct();

    private double LogNegligible => logLargest + logTolerance - Math.Log(Roughness);

    /// <summary>Searches and fits, the likeliest branches first, since they show what is negligible.</summary>
    public List<DensityPart> Run()
    {
        foreach (BranchSearch search in Searches.OrderByDescending(search => (float)search.LogFirstOrder))
        {
            if (!context.MustStop)
            {
                search.Explore(LogNegligible);
                logLargest = Math.Max(logLargest, search.LogProbability - Math.Log(10));
            }
        }

        foreach (BranchSearch search in Searches)
        {
            // Chains can pass a narrow region by, so a design point counts too, unless a bound is proved.
            bool isBounded = search.LogProvedBound <= LogNegligible;
            if (!isBounded && Math.Max(search.LogProbability, search.LogFirstOrder) > LogNegligible)
            {
                int members = entries.Count(entry => entry.Search == search);
                search.FitDensity(Math.Min(members * Math.Exp(search.LogProbability - logLargest), 1));
            }
        }

        List<Face> kept = faces.FindAll(face => StandardNormal.LogCdf(-face.Beta) > logLargest + logTolerance);
        return [
            .. DensityPart.OfPlanes(kept),
            .. entries.Where(entry => entry.Search.Fit is not null).Select(entry => new DensityPart(
                entry.Search.Fit!.Density, entry.Inputs, entry.Search.LogProbability,
                entry.Search.Fit.RelativeVariance))];
    }

    /// <summary>
    /// About so many of the failures that the searches found, in the whole space, with their branches.
    /// </summary>
    public List<(Branch Branch, WeightedParticles Failures)> Failures(int count)
    {
        const int FewestOfBranch = 8;
        var normals = new NormalSource(context.Host, model.Dimension, context.Options.Seed, Streams.OtherCoordinates);
        List<Entry> found = entries.FindAll(entry => entry.Search.Known.Count > 0);
        double logTotal =
            found.Select(entry => entry.Search.Known.LogProbability).Aggregate(logLargest, Elementary.LogSum);
        return found.ConvertAll(entry =>
        {
            double share = Math.Exp(entry.Search.Known.LogProbability - logTotal);
            WeightedParticles own = entry.Search.Known.Thinned(FewestOfBranch + (int)(count * share));
            PointSet others = normals.Next(Chunk.Aligned(own.Count));
            double[][] points = [.. own.Points.Select((point, p) =>
            {
                double[] whole = others.Point(p, 0, model.Dimension);
                for (int i = 0; i < point.Length; i++)
                {
                    whole[entry.Inputs[i]] = point[i];
                }

                return whole;
            })];
            return (entry.Branch, own with { Points = points });
        });
    }

    /// <summary>A branch that is a half-space needs no search.</summary>
    private static Face? FaceOf(Branch branch)
    {
        if (branch.Parts is not [Constraint only] || new Tape(branch.Graph, [only.Node]) is not { IsAffine: true } tape)
        {
            return null;
        }

        double[] alpha = new double[tape.Inputs.Length];
        tape.Evaluate(alpha);
        tape.Gradient(0, alpha);
        Vectors.Scale(alpha, -only.Sign);
        double beta = only.Sign * tape.Output(0) / Vectors.Normalize(alpha);

        // A little wider, so that no rounding puts a failure outside.
        return double.IsFinite(beta) ? new Face(tape.Inputs, alpha, beta - 1e-9 * (1 + Math.Abs(beta))) : null;
    }

    // No gradient leads along the sorted margins of a count.
    private static bool IsCount(Branch branch) => branch.Parts.Any(part => part is OutOf { Least: > 0 });

    private FormResult DesignPointsOf(Branch branch, CompiledModel alone, int[] inputs, FormResult whole)
    {
        if (Count == 1 && !IsCount(branch))
        {
            DesignPoint Own(DesignPoint point) => point with { U = Vectors.Gather(point.U, inputs) };
            return whole with { DesignPoints = [.. whole.DesignPoints.Select(Own)] };
        }

        return IsCount(branch) || alone.Dimension == 0
            ? new FormResult()
            : Form.Solve(context.Budget, alone, share: effort.Part * effort.Part / Math.Min(Count, WholeSearches));
    }

    private sealed record Entry(Branch Branch, int[] Inputs, BranchSearch Search);
}
