using HpcReliability.Problems.Numerics;
using MathNet.Numerics.Random;

namespace HpcReliability.Problems;

/// <summary>Draws problems whose answers are known without the engine. A seed always gives the same ones.</summary>
public static class Generator
{
    /// <summary>Two grids must agree this well. The finer one gives the answer, and is far closer.</summary>
    private const double Agreement = 1e-5;

    /// <summary>What no refinement shows: cancellation in thin bands, and the error of the special functions.</summary>
    private const double LeastUncertainty = 1e-6;

    private const double FinestStep = 1.0 / 32;

    /// <summary>A draft whose Pf misses its target by more than this factor is drawn again.</summary>
    private const double LargestMiss = 3;

    /// <summary>So is one with a rare event that a solver could miss at no cost.</summary>
    private const double LeastHiddenShare = 0.02;

    public static IReadOnlyList<string> FamilyNames { get; } = [.. Families.Round.Distinct()];

    public static IReadOnlyList<string> FormNames { get; } = [.. Forms.OfSystem, .. Forms.OfMode];

    public static IReadOnlyList<Problem> Draw(int seed, ProblemOptions? options = null)
    {
        options ??= new();
        Require("family", options.Family, FamilyNames);
        Require("form", options.Form, FormNames);
        MersenneTwister master = new(seed);
        int[] seeds = Draft.Many(options.Count, master.Next);
        var problems = new Problem[options.Count];
        Parallel.For(0, options.Count, i =>
        {
            string family = options.Family ?? Families.Round[i % Families.Round.Length];
            problems[i] = Draw($"{family}-{seed}-{i:D3}", family, new MersenneTwister(seeds[i]), options);
        });
        return problems;
    }

    /// <summary>Writes the model files and reference.csv, as <c>hpcrel bench --from</c> reads them.</summary>
    public static void Write(string folder, IReadOnlyList<Problem> problems)
    {
        Directory.CreateDirectory(folder);
        string table = "name,pf_reference,reference_rel_uncertainty,trait\n";
        foreach (Problem p in problems)
        {
            File.WriteAllText(Path.Combine(folder, $"{p.Name}.toml"), p.Model);
            table += $"{p.Name},{p.Pf:0.00000000e0},{p.Uncertainty:0.0e0},{p.Trait}\n";
        }

        File.WriteAllText(Path.Combine(folder, "reference.csv"), table);
    }

    private static void Require(string what, string? name, IReadOnlyList<string> names)
    {
        if (name is not null && !names.Contains(name))
        {
            throw new ArgumentException($"There is no {what} '{name}'. Choose from {string.Join(", ", names)}.");
        }
    }

    private static Problem Draw(string name, string family, Random random, ProblemOptions options)
    {
        double target = Math.Pow(10, options.Common ? -2 - random.NextDouble() : -3 - 9 * random.NextDouble());
        while (true)
        {
            Draft draft = new(random);
            Part system = Families.Draw(family, draft, target);
            draft.Shared = draft.Chance(system is Gate ? 0.85 : 0.5) ? SharedFactor(draft) : null;
            system.Calibrate(target, draft.Shared);
            if (system.Modes.Any(mode => mode.HiddenShare(draft.Shared) < LeastHiddenShare))
            {
                continue;
            }

            (double pf, double change) = Solve(system, draft.Shared);
            if (change <= Agreement && Math.Abs(Math.Log(pf / target)) < Math.Log(LargestMiss))
            {
                string form = options.Form ?? (system is Gate ? draft.Pick([.. FormNames])
                    : draft.Chance(0.5) ? "separate" : draft.Pick(Forms.OfMode));
                string trait = $"{Describe(system)}; {(draft.Shared is null ? "fixed" : "random")} Q; {form}";
                return new(name, Text(name, draft, system, form), pf, Math.Max(change, LeastUncertainty), trait);
            }
        }
    }

    /// <summary>Positive as far as the quadrature reaches.</summary>
    private static Marginal SharedFactor(Draft draft)
    {
        double cov = draft.Between(0.04, 0.15);
        return draft.Pick(draft.Strength(1, cov), Marginal.Gumbel(1, 0.78 * cov), Marginal.Gaussian(1, 0.6 * cov));
    }

    private static (double Pf, double Change) Solve(Part system, Marginal? shared)
    {
        (double pf, double change) = (system.Pf(shared, Rule.Coarse), 1);
        for (double step = Rule.Coarse.Step / 2; step >= FinestStep && change > Agreement; step /= 2)
        {
            double finer = system.Pf(shared, new Rule(step));
            (pf, change) = (finer, Math.Abs(pf / finer - 1));
        }

        return (pf, change);
    }

    private static string Describe(Part part) => part is Gate gate
        ? $"({string.Join(gate.IsSeries ? " or " : " and ", gate.Parts.Select(Describe))})"
        : ((Mode)part).Kind;

    private static string Text(string name, Draft draft, Part system, string form)
    {
        string states = new Forms(draft, system).Write(form);
        string[] lines =
        [
            .. system.Modes.Select(mode => $"# {mode.Kind} alone: about {mode.Pf(draft.Shared, Rule.Coarse):0.0e0}" +
                (mode.HiddenShare(draft.Shared) is { } share ? $", {share:0%} of it by the rare event" : "")),
            $"title = \"{name}\"", "",
            draft.Shared is null ? "[parameters]\nQ = 1\n\n[variables]" : $"[variables]\nQ = {draft.Shared.Text}",
            .. draft.Variables, "", "[define]", .. draft.Definitions, "", states,
        ];
        return string.Join('\n', lines);
    }
}
