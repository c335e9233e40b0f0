using HpcReliability.Problems.Numerics;
using MathNet.Numerics;

namespace HpcReliability.Problems.Modes;

/// <summary>Modes of many unlike members under one load.</summary>
internal static class Members
{
    public static Mode Chain(Draft draft)
    {
        Marginal[] links = Strengths(draft, draft.Pick(8, 30, 120));
        return new(Draft.Call("min", links.Select(link => draft.Declare("R", link))), "# * Q", 100,
            (level, q, _) => Events.Any(links.Select(link => link.Below(level * q))));
    }

    /// <summary>Yearly loads on a section that wastes away.</summary>
    public static Mode AnnualMaxima(Draft draft)
    {
        (int years, double rate) = (draft.Pick(20, 50, 100), draft.Between(0.0005, 0.004));
        Marginal load = draft.Pick(
            Marginal.Gumbel(40, draft.Between(2, 6)), Marginal.Frechet(draft.Between(8, 14), 40));
        return new Demand($"max(k = 1..{years}, {draft.Declare("S", years, load.Text)}[k] / (1 - {rate} * k))", 60,
            (t, _) => Events.Any(Enumerable.Range(1, years).Select(k => load.Above(t * (1 - rate * k)))))
            .AgainstStrength(draft);
    }

    public static Mode Strongest(Draft draft)
    {
        Marginal[] members = Strengths(draft, draft.Pick(3, 8, 30));
        return new(Draft.Call("max", members.Select(member => draft.Declare("R", member))), "# * Q", 100,
            (level, q, _) => Events.All(members.Select(member => member.Below(level * q))));
    }

    /// <summary>k out of n; in half of the models some members count double.</summary>
    public static Mode KOutOfN(Draft draft)
    {
        Marginal[] members = Strengths(draft, draft.Pick(4, 7, 16, 60));
        (int k, int heaviest) = (draft.Whole(2, Math.Min(5, members.Length - 1)), draft.Whole(1, 2));
        int[] weights = Draft.Many(members.Length, () => draft.Whole(1, heaviest));
        string broken = Draft.Call(
            "sum", members.Select((m, i) => $"if({draft.Declare("R", m)} < # * Q, {weights[i]}, 0)"));
        return new($"{k - 0.5}", broken, 100, (level, q, _) =>
            Events.Totals([.. members.Select((m, i) => (m.Below(level * q), weights[i]))]).Skip(k).Sum());
    }

    /// <summary>A Daniels bundle of two kinds of brittle fibre, which share the load equally.</summary>
    public static Mode Bundle(Draft draft)
    {
        (Marginal[] kinds, int m, int n) = (Strengths(draft, 2), draft.Whole(1, 8), draft.Whole(2, 8));
        string fibre = draft.Name("R"), carried = draft.Name("carried");
        draft.Variables.Add($"\"{fibre}[1..{m}]\" = {kinds[0].Text}");
        draft.Variables.Add($"\"{fibre}[{m + 1}..{m + n}]\" = {kinds[1].Text}");
        draft.Definitions.Add($"\"{carried}[i = 1..{m + n}]\" = " +
            $"\"{fibre}[i] * sum(k = 1..{m + n}, if({fibre}[k] >= {fibre}[i], 1, 0))\"");
        return new($"max({carried})", "# * Q", 60 * (m + n), (level, q, _) => Collapse(kinds, m, n, level * q));
    }

    private static Marginal[] Strengths(Draft draft, int count) =>
        Draft.Many(count, () => draft.Strength(draft.Between(90, 115), draft.Between(0.08, 0.14)));

    /// <summary>
    /// The bundle collapses if, for each j, at least j fibres are weaker than load / (m + n - j + 1). The multinomial
    /// terms are summed by how many of each kind lie below the latest of these limits.
    /// </summary>
    public static double Collapse(Marginal[] kinds, int m, int n, double load)
    {
        double[,] terms = new double[m + 1, n + 1];
        terms[0, 0] = SpecialFunctions.Factorial(m) * SpecialFunctions.Factorial(n);
        for (int j = 1; j <= m + n; j++)
        {
            double lower = j == 1 ? 0 : load / (m + n - j + 2), upper = load / (m + n - j + 1);
            double[] first = Powers(kinds[0].Between(lower, upper), m);
            double[] second = Powers(kinds[1].Between(lower, upper), n);
            double[,] next = new double[m + 1, n + 1];
            for (int a = 0; a <= m; a++)
            {
                for (int b = Math.Max(0, j - a); b <= n; b++)
                {
                    for (int cell = 0; cell < (a + 1) * (b + 1); cell++)
                    {
                        (int i, int k) = Math.DivRem(cell, b + 1);
                        next[a, b] += terms[i, k] * first[a - i] * second[b - k];
                    }
                }
            }

            terms = next;
        }

        return terms[m, n];

        static double[] Powers(double p, int most) =>
            [.. Enumerable.Range(0, most + 1).Select(k => Math.Pow(p, k) / SpecialFunctions.Factorial(k))];
    }
}
