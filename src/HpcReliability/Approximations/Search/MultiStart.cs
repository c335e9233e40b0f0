using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>Looks from many starts for the locally nearest points at which all of some constraints hold.</summary>
internal sealed partial class MultiStart
{
    // Points of one boundary that lie closer than this describe the same failures, as on a noisy g or a circle.
    private const double Separation = 0.25;

    // The test for a saddle costs a delegate n (n + 1) calls.
    private const int MaxTestedCoordinates = 30;

    private const int MaxEscapes = 12, MaxRidges = 4, MaxRescues = 4;

    // A search that is stuck further than this from the boundary has found a dip in g, not a ridge.
    private const double MaxRidgeGap = 20;

    // As shares of their distance from the origin: when two points are one, and how far to step off a saddle.
    private const double SamePoint = 1e-3, EscapeStep = 0.2;

    // A boundary this near passes through a point, and unit normals this near are those of one boundary.
    private const double Touching = 1e-6, SameNormal = 1e-5;

    // A point is near a boundary if g has lost all but this share of its value at the origin.
    private const double NearBoundary = 0.3;

    private readonly Budget budget;
    private readonly Graph graph;
    private readonly Constraint[] constraints;
    private readonly SqpSolver solver;
    private readonly List<double[]> known = [];
    private readonly List<Candidate> found = [];
    private readonly int modelDimension;
    private double reach;
    private int escapes, ridges, rescues;
    private bool isFollowing;

    public MultiStart(Budget budget, Graph graph, Constraint[] constraints, double reach)
    {
        (this.budget, this.graph, this.constraints, this.reach) = (budget, graph, constraints, reach);
        modelDimension = graph.Dimension;
        Evaluator = new Evaluator(budget, graph, Array.ConvertAll(constraints, constraint => constraint.Node));
        solver = new SqpSolver(budget, Evaluator, constraints);
    }

    public Evaluator Evaluator { get; }

    /// <summary>The points within reach at which a search got stuck.</summary>
    public List<double[]> Stalls { get; } = [];

    private int Dimension => Evaluator.Inputs.Length;

    /// <summary>The distinct nearest points, nearest first.</summary>
    /// <param name="hints">Points of the whole space to start from as well.</param>
    /// <param name="work">About how many operations of the graph may be evaluated for the starts of its own.</param>
    public List<Candidate> Run(IReadOnlyList<double[]> hints, double work)
    {
        var origin = new double[Dimension];
        if (Excess(origin) < 0)
        {
            return [new Candidate(new double[modelDimension], [], isOnJump: false)];
        }

        isFollowing = work == 0 && Evaluator.Tape.IsCostly;
        if (isFollowing && Follow(hints, origin))
        {
            return found;
        }

        Descend(origin);
        if (Evaluator.Tape.IsAffine)
        {
            return found;
        }

        foreach (double[] hint in hints)
        {
            StartAt(Evaluator.Restrict(hint));
        }

        // A search takes about ten evaluations, each with a sweep for every gradient.
        double affordable = work / (10.0 * (constraints.Length + 2) * (Evaluator.Tape.Length + Dimension));
        int starts = (int)Math.Clamp(affordable, 2, 2 * Dimension + 16);
        if (found.Count > 0)
        {
            Explore(reach, starts);
        }

        // A g that is flat or undefined around the origin needs starts further out.
        for (double radius = 3; radius < 30 && found.Count == 0 && radius < 3 * reach; radius *= 2.5)
        {
            Explore(Math.Min(radius, reach), starts);
        }

        ExploreTerms();
        ProbeForIslands(affordable);
        ExploreMirrorImages(starts);
        List<Candidate> distinct = [];
        foreach (Candidate candidate in Candidate.NearestFirst(found))
        {
            if (!distinct.Exists(nearer => nearer.Point.IsWithin(candidate.Point, Separation)
                && Vectors.Distance(nearer.Point.ToArray(), candidate.Point.ToArray()) < Separation))
            {
                distinct.Add(candidate);
            }
        }

        return distinct;
    }

    /// <summary>What the one search from the origin finds.</summary>
    public List<Candidate> FromOrigin()
    {
        Descend(new double[Dimension]);
        return found;
    }

    // A solver's calls are too dear for a wide search at every trial of a design. So only the hints that lie near this
    // boundary are followed. False if that finds nothing.
    private bool Follow(IReadOnlyList<double[]> hints, double[] origin)
    {
        double near = NearBoundary * Excess(origin);
        List<double[]> starts = [.. hints.Select(Evaluator.Restrict).OrderBy(hint => Math.Abs(Excess(hint)))];
        starts = [.. starts.Where((hint, rank) => rank == 0 || Excess(hint) < near).DefaultIfEmpty(origin)];
        starts.ForEach(Descend);
        return found.Count > 0 || reach < double.PositiveInfinity;
    }

    private void Descend(double[] start)
    {
        SqpOutcome outcome = solver.Run(start, known, reach);
        if (outcome == SqpOutcome.Abandoned || solver.End is not { } end)
        {
            return;
        }

        if (outcome == SqpOutcome.Stationary)
        {
            Examine(end);
        }
        else if (Vectors.Norm(end.U) < reach && !Evaluator.Tape.IsAffine
            && !Vectors.AnyNear(known, end.U, Separation))
        {
            Stalls.Add(end.U);
            if (!Rescue(end))
            {
                SettleOnRidge(end);
            }
        }
    }

    // Whether Newton's steps lead from a stall to a stationary point.
    private bool Rescue(Linearization stall)
    {
        if (Evaluator.Tape.HasCalls || Dimension > ExactHessian.MaxCoordinates || rescues++ >= MaxRescues
            || solver.Run(stall.U, known, reach, isNewton: true) != SqpOutcome.Stationary)
        {
            return false;
        }

        Examine(solver.End!);
        return true;
    }

    // Keeps the stationary point at which the last search ended, or searches on from it if it is a saddle.
    private void Examine(Linearization end)
    {
        double distance = Vectors.Norm(end.U);
        if (Vectors.AnyNear(known, end.U, SamePoint * Math.Max(1, distance)))
        {
            return;
        }

        bool isTested = !Evaluator.Tape.IsAffine && !(Evaluator.Tape.HasCalls && Dimension > MaxTestedCoordinates);
        isTested &= !isFollowing;
        if (!isTested || SaddleTest.WayDown(Evaluator, end, solver.Multipliers) is not { } wayDown)
        {
            Keep(end.U, CandidateAt(end));
        }
        else if (escapes++ < MaxEscapes)
        {
            Descend(Vectors.Along(end.U, EscapeStep * distance, wayDown));
            Descend(Vectors.Along(end.U, -EscapeStep * distance, wayDown));
        }
    }

    private void SettleOnRidge(Linearization stall)
    {
        if (stall.Violation > MaxRidgeGap || ridges++ >= MaxRidges
            || CuttingPlanes.Settle(budget, Evaluator, constraints, stall.U) is not var (u, normals))
        {
            return;
        }

        normals = normals.ConvertAll(normal => Evaluator.Expand(normal, modelDimension));
        double[] whole = Evaluator.Expand(u, modelDimension);
        Keep(u, new Candidate(whole, normals, isOnJump: false) { Modes = ModesOf(constraints) });
    }

    private void Keep(double[] u, Candidate candidate)
    {
        known.Add(u);
        found.Add(candidate);
        reach = Math.Min(reach, Relevance.Reach(candidate.Distance));
    }

    private Candidate CandidateAt(Linearization end)
    {
        // The last step costs no call, and squares what error is left in the distance.
        double[] u = Vectors.Along(end.U, 1, QpSubproblem.Solve(end.U, end.Gaps, end.Normals).Step);
        List<double[]> normals = [];
        List<Constraint> active = [];
        for (int i = 0; i < constraints.Length; i++)
        {
            if (solver.Multipliers[i] > 0 || end.Gaps[i] > -Touching)
            {
                double[] normal = Evaluator.Expand(end.Normals[i], modelDimension);
                active.Add(constraints[i]);
                if (!Vectors.AnyNear(normals, normal, SameNormal))
                {
                    normals.Add(normal);
                }
            }
        }

        return new Candidate(Evaluator.Expand(u, modelDimension), normals, active.Exists(each => each.IsJump))
        {
            Modes = ModesOf(active),
        };
    }

    private static int[] ModesOf(IReadOnlyList<Constraint> constraints)
    {
        List<int> modes = [];
        foreach (Constraint constraint in constraints)
        {
            modes.AddRange(constraint.Mode < 0 || modes.Contains(constraint.Mode) ? [] : [constraint.Mode]);
        }

        modes.Sort();
        return [.. modes];
    }

    // The largest value of any constraint: at most zero inside the region, and NaN where one is undefined.
    private double Excess(double[] u)
    {
        ReadOnlySpan<double> values = Evaluator.MoveTo(u);
        double largest = double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            largest = Math.Max(largest, constraints[i].Sign * values[i]);
        }

        return largest;
    }
}
