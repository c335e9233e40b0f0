using HpcReliability.Compilation;
using HpcReliability.LinearAlgebra;

namespace HpcReliability.Approximations;

/// <summary>Looks from many starts for the locally nearest points at which all of some constraints hold.</summary>
internal sealed class MultiStart
{
    // Points of one boundary that lie closer than this describe the same failures, as on a noisy g or a circle.
    private const double Separation = 0.25;

    // The test for a saddle costs a delegate n (n + 1) calls.
    private const int MaxTestedCoordinates = 30;

    private const int MaxEscapes = 12;

    private readonly RunContext context;
    private readonly Constraint[] constraints;
    private readonly Descent descent;
    private readonly List<double[]> known = [];
    private readonly List<Candidate> found = [];
    private readonly int modelDimension;
    private double reach;
    private int escapes;

    public MultiStart(RunContext context, Graph graph, Constraint[] constraints, double reach)
    {
        (this.context, this.constraints, this.reach) = (context, constraints, reach);
        modelDimension = graph.Dimension;
        Evaluator = new Evaluator(context, graph, Array.ConvertAll(constraints, constraint => constraint.Node));
        descent = new Descent(context, Evaluator, constraints);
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
            return [new Candidate(new double[modelDimension], [], IsOnJump: false)];
        }

        Descend(origin);
        if (Evaluator.Tape.IsAffine)
        {
            Stalls.Clear();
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

        List<Candidate> distinct = [];
        foreach (Candidate candidate in Candidate.NearestFirst(found))
        {
            if (!distinct.Exists(nearer => Vectors.Distance(nearer.U, candidate.U) < Separation))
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

    private void Explore(double radius, int starts)
    {
        bool isCostly = Evaluator.Tape.HasCalls;
        if (isCostly && found.Count > 0)
        {
            ExploreSparingly(radius);
            return;
        }

        starts = isCostly ? Math.Min(starts, 4) : starts;
        int axes = Math.Min(2 * Dimension, Math.Max(starts / 2, starts - 16));
        foreach (int axis in MostPromisingAxes(axes, radius))
        {
            StartAt(Starts.OnAxis(axis, Dimension, radius));
        }

        if (known.Count > 0)
        {
            StartAt(Vectors.Scaled(known[0], -1));
        }

        for (int k = 0; k < Math.Min(starts - axes, 4 * (Dimension - 1)); k++)
        {
            StartAt(Vectors.Scaled(Starts.Scattered(k / 2, Dimension), k % 2 == 0 ? radius : -0.7 * radius));
        }
    }

    // One call for each direction, and a search only where that fails although no known point explains it.
    private void ExploreSparingly(double radius)
    {
        for (int axis = -1; axis < 2 * Dimension && !context.MustStop; axis++)
        {
            double[] probe = axis >= 0 ? Starts.OnAxis(axis, Dimension, 1.3 * radius)
                : Vectors.Scaled(known[0], -radius / Math.Max(Vectors.Norm(known[0]), 1e-9));
            if (!known.Exists(point => Vectors.Dot(point, probe) > Vectors.Dot(point, point)) && Excess(probe) <= 0)
            {
                StartAt(probe);
            }
        }
    }

    private int[] MostPromisingAxes(int count, double radius)
    {
        var axes = new int[2 * Dimension];
        var excesses = new double[axes.Length];

        // Ranking costs one evaluation for each axis, which must stay small beside the searches themselves.
        bool ranks = count < axes.Length && axes.Length <= 100 * count;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double excess = ranks && !context.MustStop ? Excess(Starts.OnAxis(axis, Dimension, radius)) : axis;
            (axes[axis], excesses[axis]) = (axis, double.IsNaN(excess) ? double.MaxValue : excess);
        }

        Array.Sort(excesses, axes);
        return axes[..count];
    }

    // From deep inside the region, or where g is undefined, a first step could land anywhere: go back to the boundary.
    private void StartAt(double[] start)
    {
        if (context.MustStop)
        {
            return;
        }

        double outside = 0, inside = 1, excess = Excess(start);
        for (int halving = 0; halving < 6 && !(excess > 0) && !context.MustStop; halving++)
        {
            double middle = (outside + inside) / 2;
            double there = Excess(Vectors.Scaled(start, middle));
            if (there > 0)
            {
                outside = middle;
            }
            else if (!double.IsNaN(there) || double.IsNaN(excess))
            {
                (inside, excess) = (middle, there);
            }
            else
            {
                outside = middle;
            }
        }

        Descend(Vectors.Scaled(start, double.IsNaN(excess) ? outside : inside));
    }

    private void Descend(double[] start)
    {
        Outcome outcome = descent.Run(start, known, reach);
        if (outcome == Outcome.Abandoned || descent.End is not { } end)
        {
            return;
        }

        double distance = Vectors.Norm(end.U);
        if (outcome == Outcome.Stalled)
        {
            if (distance < reach)
            {
                Stalls.Add(end.U);
            }

            return;
        }

        if (Descent.IsNear(known, end.U, 1e-3 * Math.Max(1, distance)))
        {
            return;
        }

        bool isTested = !Evaluator.Tape.IsAffine && !(Evaluator.Tape.HasCalls && Dimension > MaxTestedCoordinates);
        if (!isTested || SaddleTest.WayDown(Evaluator, end, descent.Multipliers) is not { } wayDown)
        {
            known.Add(end.U);
            found.Add(CandidateAt(end));
            reach = Math.Min(reach, Relevance.Reach(distance));
        }
        else if (escapes++ < MaxEscapes)
        {
            Descend(Vectors.Along(end.U, 0.2 * distance, wayDown));
            Descend(Vectors.Along(end.U, -0.2 * distance, wayDown));
        }
    }

    private Candidate CandidateAt(Linearization end)
    {
        // The last step costs no call, and squares what error is left in the distance.
        double[] u = Vectors.Along(end.U, 1, QuadraticStep.Solve(end.U, end.Gaps, end.Normals).Step);
        List<double[]> normals = [];
        bool isOnJump = false;
        for (int i = 0; i < constraints.Length; i++)
        {
            if (descent.Multipliers[i] > 0 || end.Gaps[i] > -1e-6)
            {
                double[] normal = Evaluator.Expand(end.Normals[i], modelDimension);
                isOnJump |= constraints[i].IsJump;
                if (!Descent.IsNear(normals, normal, 1e-5))
                {
                    normals.Add(normal);
                }
            }
        }

        return new Candidate(Evaluator.Expand(u, modelDimension), normals, isOnJump);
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
