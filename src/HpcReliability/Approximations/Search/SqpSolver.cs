using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>Why a <see cref="SqpSolver"/> ended.</summary>
internal enum SqpOutcome
{
    /// <summary>The point meets the first-order conditions of a nearest point.</summary>
    Stationary,

    /// <summary>No step helps, or the iterations ran out: there may be a kink, a jump or no boundary at all.</summary>
    Stalled,

    /// <summary>It was heading for a known point or out of reach, or had nowhere to go.</summary>
    Abandoned,
}

/// <summary>
/// The local search for the point nearest to the origin at which all of some constraints hold. It takes HL-RF steps
/// while they converge quickly, and otherwise becomes SQP, with a line search on an exact penalty function throughout.
/// </summary>
internal sealed class SqpSolver(Budget budget, Evaluator evaluator, Constraint[] constraints)
{
    private const int MaxIterations = 150;
    private const double SufficientDecrease = 1e-4;

    // Below the first residual the next step shows where the search will end. Within the second distance of a known
    // point, it would end there.
    private const double AlmostThere = 0.05, SameBasin = 0.02;

    // HL-RF gives way to SQP once the search is close, and yet a step leaves more than a share of the residual.
    private const double Close = 0.5, SlowShare = 0.3;

    // A step crawls if the line search leaves only this share of it.
    private const double Crawl = 1e-3;
    private const int MaxCrawls = 6;

    // Tolerances are relative to the distance from the origin. The error of beta is about the square of the first.
    private readonly double tolerance = evaluator.Tape.IsCostly ? 4e-3 : evaluator.Tape.HasCalls ? 1e-5 : 1e-7;
    private readonly double toleranceAtStall = evaluator.Tape.IsCostly ? 3e-2 : evaluator.Tape.HasCalls ? 5e-3 : 1e-4;
    private readonly double shortestStep = evaluator.Tape.IsCostly ? 2e-2 : evaluator.Tape.HasCalls ? 1e-4 : 1e-9;
    private readonly BfgsHessian learnt = new();

    /// <summary>Where the last search ended; null if it could not start.</summary>
    public Linearization? End { get; private set; }

    /// <summary>The Lagrange multipliers at <see cref="End"/>.</summary>
    public double[] Multipliers { get; private set; } = [];

    /// <param name="start">Where to start.</param>
    /// <param name="known">Points that need not be found again.</param>
    /// <param name="reach">The distance beyond which no point matters.</param>
    /// <param name="isNewton">Whether to step by exact second derivatives, which is dearer and surer.</param>
    public SqpOutcome Run(double[] start, List<double[]> known, double reach, bool isNewton = false)
    {
        double[]? weights = null;
        learnt.Forget();
        End = Linearization.At(evaluator, constraints, start);
        double lastResidual = double.PositiveInfinity;
        bool usesCurvature = false;
        int crawls = 0;
        for (int iteration = 0; End is { } here && !budget.MustStop; iteration++)
        {
            QpSubproblem plain = QpSubproblem.Solve(here.U, here.Gaps, here.Normals);
            Multipliers = plain.Multipliers;
            double radius = Vectors.Norm(here.U), size = Math.Max(1, radius);
            double residual = Math.Max(Vectors.Norm(plain.Step), here.Violation) / size;
            if (residual <= tolerance)
            {
                return SqpOutcome.Stationary;
            }

            double[] goal = Vectors.Along(here.U, 1, plain.Step);
            bool isLeaving = iteration > 1 && radius > 2 * reach && Vectors.Norm(goal) > radius;
            bool isKnown = Vectors.AnyNear(known, residual < AlmostThere ? goal : here.U, SameBasin * size);
            if (isLeaving || isKnown || (evaluator.Tape.IsAffine && plain.IsContradictory))
            {
                break;
            }

            usesCurvature |= !isNewton && residual > SlowShare * lastResidual && residual < Close;
            lastResidual = residual;
            QpSubproblem step = isNewton ? NewtonStep(here, plain, ref weights)
                : learnt.IsIdentity ? plain
                : QpSubproblem.Solve(here.U, here.Gaps, here.Normals, learnt);

            // A linearisation says little about points much further off than the origin is. The limit also falls as
            // the search goes on, which breaks the cycles that a penalty function with changing weights allows.
            double longest = Math.Max(5, radius) * Math.Min(1, Math.Pow(6.0 / (iteration + 1), 1.5));
            bool mayGoOn = iteration < MaxIterations && crawls < MaxCrawls;
            Linearization? next = mayGoOn ? LineSearch(here, step, longest) : null;
            if (next is null && learnt.IsIdentity)
            {
                return residual <= toleranceAtStall ? SqpOutcome.Stationary : SqpOutcome.Stalled;
            }

            if (next is null)
            {
                learnt.Forget();
                continue;
            }

            double moved = Vectors.Distance(next.U, here.U);
            crawls += moved < Crawl * Math.Min(size, Vectors.Norm(step.Step)) ? 1 : 0;
            if (usesCurvature)
            {
                Learn(here, next, step.Multipliers);
            }

            End = next;
        }

        return SqpOutcome.Abandoned;
    }

    // The Hessian depends on the multipliers, and they on the step. In a valley they start far too small, so the two
    // are brought into agreement before the step is taken.
    private QpSubproblem NewtonStep(Linearization here, QpSubproblem plain, ref double[]? weights)
    {
        QpSubproblem step = plain;
        for (int round = 0; round < 3; round++)
        {
            if (ExactHessian.At(evaluator, here.U, weights ?? here.InOwnUnits(plain.Multipliers)) is { } exact)
            {
                step = QpSubproblem.Solve(here.U, here.Gaps, here.Normals, exact);
            }

            weights = here.InOwnUnits(step.Multipliers);
        }

        return step;
    }

    // Only the change along the boundary tells of its curvature: across it, the constraints fix the step anyway.
    private void Learn(Linearization from, Linearization to, double[] multipliers)
    {
        double[] step = Vectors.Along(to.U, -1, from.U), change = [.. step];
        List<double[]> across = [];
        for (int i = 0; i < multipliers.Length; i++)
        {
            if (multipliers[i] > 0)
            {
                Vectors.AddScaled(change, multipliers[i], to.Normals[i]);
                Vectors.AddScaled(change, -multipliers[i], from.Normals[i]);
                Vectors.Extend(across, to.Normals[i], 1e-8);
            }
        }

        double length = Vectors.Norm(step);
        Vectors.Orthogonalize(step, across);
        Vectors.Orthogonalize(change, across);
        if (Vectors.Norm(step) > 0.3 * length)
        {
            learnt.Learn(step, change);
        }
    }

    private Linearization? LineSearch(Linearization here, QpSubproblem proposal, double longest)
    {
        double[] step = proposal.Step, penalties = new double[constraints.Length];
        double radius = Vectors.Norm(here.U), length = Vectors.Norm(step);
        double merit = radius * radius / 2, slope = Vectors.Dot(here.U, step);
        for (int i = 0; i < penalties.Length; i++)
        {
            // A penalty above the multiplier makes the step a descent. The floor keeps the search on its own boundary.
            penalties[i] = Math.Max(2 * proposal.Multipliers[i], radius);
            double violation = Math.Max(0, here.Gaps[i]);
            merit += penalties[i] * violation;
            slope += penalties[i] * (Math.Max(0, here.Gaps[i] + Vectors.Dot(here.Normals[i], step)) - violation);
        }

        double share = evaluator.Tape.IsAffine ? 1 : Math.Min(1, longest / length);
        var gaps = new double[penalties.Length];
        for (int trial = 0; slope < 0 && (trial == 0 || share * length > shortestStep) && !budget.MustStop; trial++)
        {
            double enough = merit + SufficientDecrease * share * slope;
            double[] u = Vectors.Along(here.U, share, step);
            double reached = Merit(u);
            if (reached > enough && trial < 3 && Corrected(u) is { } corrected && Merit(corrected) <= enough)
            {
                (u, reached) = (corrected, enough);
            }

            if (reached <= enough && Linearization.At(evaluator, constraints, u) is { } next)
            {
                return next;
            }

            double parabola = -slope * share / (2 * (reached - merit - share * slope));
            share *= double.IsNaN(parabola) || reached <= enough ? 0.5 : Math.Clamp(parabola, 0.2, 0.5);
        }

        return null;

        double Merit(double[] u)
        {
            ReadOnlySpan<double> values = evaluator.MoveTo(u);
            double sum = Vectors.Dot(u, u) / 2;
            for (int i = 0; i < gaps.Length; i++)
            {
                gaps[i] = here.Scales[i] != 0 ? here.Scales[i] * values[i] + constraints[i].Clearance
                    : constraints[i].Sign * values[i] <= 0 ? -1
                    : double.NaN;
                sum += penalties[i] * Math.Max(0, gaps[i]);
            }

            return sum;
        }

        // A good step along a curved boundary leaves it, and would be refused without a step back: the Maratos effect.
        double[]? Corrected(double[] u)
        {
            double[] back = QpSubproblem.Solve(new double[u.Length], gaps, here.Normals).Step;
            double distance = Vectors.Norm(back);
            return distance > 0 && distance < share * length ? Vectors.Along(u, 1, back) : null;
        }
    }
}
