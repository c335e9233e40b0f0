using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability;

/// <summary>
/// Partial factors by the linear method, for a g that is a sum of independent resistances and loads. Separation
/// coefficients split the standard deviation of g among them, using means and standard deviations alone.
/// </summary>
public sealed record LinearDesign
{
    private LinearDesign() { }

    /// <summary>The mean of g over its standard deviation.</summary>
    public double Beta { get; private init; }

    /// <summary>The standard deviation of g, over that of all resistances plus that of all loads.</summary>
    public double Separation { get; private init; }

    /// <summary>The standard deviation of all loads together, over the sum of their own.</summary>
    public double LoadSeparation { get; private init; }

    /// <summary>The standard deviation of all resistances together, over the sum of their own.</summary>
    public double ResistanceSeparation { get; private init; }

    /// <summary>The factors, in the order of the model's variables.</summary>
    public IReadOnlyList<PartialFactor> Factors { get; private init; } = [];

    /// <summary>g at the design values. It is at least zero exactly if <see cref="Beta"/> meets the target.</summary>
    public double Margin { get; private init; }

    internal static LinearDesign? Of(Model model, double target, IReadOnlyDictionary<string, Characteristic>? rules)
    {
        CompiledModel compiled = model.Compiled;
        Dictionary<int, int> variableOf = [];
        for (int i = 0; i < model.Variables.Count; i++)
        {
            if (compiled.Graph[compiled.Variables[i]].Op != Op.Constant)
            {
                variableOf[compiled.Variables[i]] = i;
            }
        }

        var tape = new Tape(compiled.Graph, [compiled.System], variableOf.Keys.ToHashSet());
        if (!tape.IsAffine || !model.IsIndependent || model.HasEvidence)
        {
            return null;
        }

        Distribution[] used = [.. tape.Inputs.Select(node => model.Variables[variableOf[node]].Distribution)];
        var slopes = new double[used.Length];
        tape.Evaluate([.. used.Select(variable => variable.Mean)]);
        tape.Gradient(0, slopes);
        double[] shares = [.. slopes.Select((slope, k) => Tape.Times(slope, used[k].StandardDeviation))];
        double mean = tape.Output(0), deviation = Vectors.Norm(shares);
        if (!double.IsNormal(deviation) || !double.IsFinite(mean))
        {
            return null;
        }

        (double ofResistances, double amongResistances) = Combine([.. shares.Where(share => share > 0)]);
        (double ofLoads, double amongLoads) = Combine([.. shares.Where(share => share < 0)]);
        double separation = deviation / (ofResistances + ofLoads);
        double[] designValues = [.. model.Variables.Select(variable => variable.Distribution.Mean)];
        for (int k = 0; k < used.Length; k++)
        {
            double among = shares[k] > 0 ? -amongResistances : shares[k] < 0 ? amongLoads : 0;
            designValues[variableOf[tape.Inputs[k]]] += Tape.Times(
                separation * among * target, used[k].StandardDeviation);
        }

        return new LinearDesign
        {
            Beta = mean / deviation,
            Separation = separation,
            LoadSeparation = amongLoads,
            ResistanceSeparation = amongResistances,
            Factors = PartialFactor.Of(model, designValues, rules),
            Margin = mean - target * deviation,
        };
    }

    private static (double Deviation, double Separation) Combine(double[] shares) =>
        (Vectors.Norm(shares), shares.Length == 0 ? 1 : Vectors.Norm(shares) / Math.Abs(shares.Sum()));
}
