using HpcReliability.Problems.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace HpcReliability.Problems.Modes;

/// <summary>First passage of x[i] = memory x[i - 1] + e[i], from 0, through a barrier on either side.</summary>
internal static class Walk
{
    public static Mode Draw(Draft draft)
    {
        (double memory, int steps) = draft.Pick(
            (1, draft.Whole(10, 40)), (draft.Between(0.8, 0.93), draft.Whole(30, 150)),
            (draft.Between(0.3, 0.8), draft.Whole(100, 400)));
        string e = draft.Declare("e", steps, Marginal.Gaussian(0, 1).Text), x = draft.Name("x");
        draft.Definitions.Add($"\"{x}[0]\" = \"0\"");
        draft.Definitions.Add($"\"{x}[i = 1..{steps}]\" = \"{memory} * {x}[i - 1] + {e}[i]\"");
        double size = 3 * Math.Sqrt(Enumerable.Range(0, steps).Sum(i => Math.Pow(memory, 2 * i)));
        var table = Rule.Cached(rule => new LogTable(size, 0.5, rule, t => Passage(memory, steps, t, rule)));
        return new Demand($"max(k = 1..{steps}, abs({x}[k]))", size, (t, rule) =>
            table(rule).Position(t) is var s && s < table(rule).First ? 1 : table(rule).Value(s)).Against(draft);
    }

    /// <summary>Carries the distribution of |x| among the survivors forward, and adds up what leaves.</summary>
    public static double Passage(double memory, int steps, double barrier, Rule rule)
    {
        (double X, double Weight)[] nodes = [.. rule.Nodes(0, barrier, 1.5)];
        double[][] moves = [.. nodes.Select(to => nodes.Select(from => Move(from.X, to)).ToArray())];
        double[] leaves = [.. nodes.Select(from => Leave(from.X))], inside = [.. nodes.Select(to => Move(0, to))];
        double left = Leave(0);
        for (int step = 1; step < steps; step++)
        {
            left += Dot(leaves, inside);
            inside = Array.ConvertAll(moves, move => Dot(move, inside));
        }

        return left;

        double Move(double from, (double X, double Weight) to) =>
            to.Weight * (Normal.PDF(memory * from, 1, to.X) + Normal.PDF(memory * from, 1, -to.X));

        double Leave(double from) => Marginal.Phi(memory * from - barrier) + Marginal.Phi(-memory * from - barrier);
    }

    private static double Dot(double[] a, double[] b) => LinearAlgebraControl.Provider.DotProduct(a, b);
}
