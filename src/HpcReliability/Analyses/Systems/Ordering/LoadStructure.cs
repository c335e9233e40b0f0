using HpcReliability.Compilation;
using HpcReliability.Numerics;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Systems.Ordering;

/// <summary>
/// A series system whose modes are independent once one load is known. Several variables count as one load, or as one
/// resistance, if g sees them through a single direction of u: a sum of normal variables or a product of lognormal
/// ones.
/// </summary>
/// <param name="Load">The names of the shared variables.</param>
/// <param name="Distinct">The modes that differ from each other.</param>
/// <param name="IndexOf">The place of each mode in <paramref name="Distinct"/>.</param>
internal sealed record LoadStructure(string[] Load, List<LoadedMode> Distinct, int[] IndexOf)
{
    private const int Probes = 24, NamesShown = 4;

    // A projection may change g by its rounding, or as a move of 1e-8 along the direction does, which Pf cannot show.
    private const double Rounding = 1e-12, NegligibleMove = 1e-8;

    /// <summary>The structure, or null and the reason why the modes have none.</summary>
    public static (LoadStructure? Structure, string? Obstacle) Recognise(Model model, ModeFunction[] modes)
    {
        int dimension = model.Compiled.Dimension;
        int[] usersOfVariable = CountUsers(modes.Select(mode => mode.Variables), dimension);
        int[] usersOfInput = CountUsers(modes.Select(mode => mode.Tape.Inputs), dimension);
        if (Array.Exists(modes, mode => mode.Tape.HasCalls))
        {
            return (null, "a limit state calls a delegate or a solver, which is too costly to integrate");
        }

        if (CorrelationAcrossModes(model, modes, usersOfVariable) is { } correlation)
        {
            return (null, correlation);
        }

        int[] shared = [.. Enumerable.Range(0, dimension).Where(i => usersOfInput[i] > 1)];
        double[] load = LoadDirection(modes, shared, dimension);
        var structure = new LoadStructure([.. shared.Select(i => model.Variables[i].Name)], [], new int[modes.Length]);
        Dictionary<string, int> known = [];
        for (int i = 0; i < modes.Length; i++)
        {
            Tape tape = modes[i].Tape;
            double[] ownLoad = Array.ConvertAll(tape.Inputs, input => load[input]);
            bool[] isShared = Array.ConvertAll(tape.Inputs, input => usersOfInput[input] > 1);
            string key = $"{modes[i].Shape} {string.Join(' ', ownLoad)} {string.Join(' ', isShared)}";
            if (known.TryGetValue(key, out structure.IndexOf[i]))
            {
                continue;
            }

            if (shared.Length > 1 && isShared.Contains(true) && !ActsAlong(tape, isShared, ownLoad))
            {
                return (null, $"the modes share {Listed(model, shared)}, which do not act as one load");
            }

            if (Resistances(tape, Array.ConvertAll(isShared, flag => !flag)) is not { } resistances)
            {
                string own = Listed(model, Array.FindAll(tape.Inputs, input => usersOfInput[input] == 1));
                return (null, $"{modes[i].Name} has more than two variables of its own ({own}) "
                    + "that do not act as one resistance");
            }

            known[key] = structure.IndexOf[i] = structure.Distinct.Count;
            structure.Distinct.Add(new LoadedMode(tape, ownLoad, resistances, model.Undefined));
        }

        return (structure, null);
    }

    private static int[] CountUsers(IEnumerable<int[]> uses, int dimension)
    {
        int[] users = new int[dimension];
        foreach (int index in uses.SelectMany(used => used))
        {
            users[index]++;
        }

        return users;
    }

    private static string? CorrelationAcrossModes(Model model, ModeFunction[] modes, int[] users)
    {
        foreach (var pair in model.Copula.Pairs)
        {
            var (first, second) = (users[pair.First], users[pair.Second]);
            bool isHarmless = first == 0 || second == 0 || (first > 1 && second > 1) || (first == 1 && second == 1
                && Array.Exists(
                    modes, mode => mode.Variables.Contains(pair.First) && mode.Variables.Contains(pair.Second)));
            if (!isHarmless)
            {
                return $"{Listed(model, [pair.First, pair.Second])} are correlated, "
                    + "so the resistances are not independent";
            }
        }

        return null;
    }

    /// <summary>The direction in which the shared inputs move the first mode that they move at all.</summary>
    private static double[] LoadDirection(ModeFunction[] modes, int[] shared, int dimension)
    {
        double[] load = new double[dimension];
        foreach (Tape tape in shared.Length > 1 ? modes.Select(mode => mode.Tape) : [])
        {
            if (Steepest(tape,
                Array.ConvertAll(tape.Inputs, input => Array.BinarySearch(shared, input) >= 0)) is { } own)
            {
                for (int k = 0; k < own.Length; k++)
                {
                    load[tape.Inputs[k]] = own[k];
                }

                return load;
            }
        }

        if (shared.Length > 0)
        {
            load[shared[0]] = 1;
        }

        return load;
    }

    /// <summary>At most two directions that span all that a mode's own inputs can do; null if there are none.</summary>
    private static double[][]? Resistances(Tape tape, bool[] isOwn)
    {
        double[]? steepest = Steepest(tape, isOwn);
        int[] own = [.. Enumerable.Range(0, isOwn.Length).Where(k => isOwn[k])];
        if (own.Length > 1 && steepest is not null && ActsAlong(tape, isOwn, steepest))
        {
            return [steepest];
        }

        // Roots are sought along the first, and the weaker one leaves the smoother integral.
        return own.Length > 2 ? null : [.. own
            .OrderByDescending(k => Math.Abs(steepest?[k] ?? 0))
            .Select(k => Enumerable.Range(0, isOwn.Length).Select(other => other == k ? 1.0 : 0).ToArray())];
    }

    /// <summary>The unit gradient within a group of inputs, at the first probe where there is one.</summary>
    private static double[]? Steepest(Tape tape, bool[] group)
    {
        double[] gradient = new double[group.Length];
        foreach (double[] probe in ProbePoints(group.Length))
        {
            tape.Evaluate(probe);
            tape.Gradient(0, gradient);
            double[] within = [.. gradient.Select((slope, k) => group[k] ? slope : 0)];
            if (double.IsNormal(Vectors.Norm(within)))
            {
                Vectors.Normalize(within);
                return within;
            }
        }

        return null;
    }

    /// <summary>Whether g stays the same when a group of inputs is replaced by its projection on a direction.</summary>
    private static bool ActsAlong(Tape tape, bool[] group, double[] direction)
    {
        // A shorter direction is the part that this mode sees of a load that has further variables.
        return Math.Abs(Vectors.Norm(direction) - 1) < Rounding && ProbePoints(group.Length).All(probe =>
        {
            double[] without = [.. probe.Select((u, k) => group[k] ? 0 : u)];
            double along = Vectors.Dot(probe, direction), g = At(probe);
            double projected = At(Vectors.Along(without, along, direction));
            double change = Math.Abs(At(Vectors.Along(without, along + 1, direction)) - projected);
            change = double.IsNaN(change) ? 0 : change;
            return g.Equals(projected) || Math.Abs(g - projected) <= Rounding * Math.Abs(g) + NegligibleMove * change;
        });

        double At(double[] point)
        {
            tape.Evaluate(point);
            return tape.Output(0);
        }
    }

    /// <summary>Fixed, irregular points from near the origin out to 12 in each coordinate.</summary>
    private static IEnumerable<double[]> ProbePoints(int dimension)
    {
        var random = new Random(1);
        for (int probe = 1; probe <= Probes; probe++)
        {
            yield return [.. Enumerable.Range(0, dimension).Select(_ => probe * (random.NextDouble() - 0.5))];
        }
    }

    private static string Listed(Model model, int[] variables) =>
        Spelling.Listed(Array.ConvertAll(variables, i => model.Variables[i].Name), NamesShown);
}
