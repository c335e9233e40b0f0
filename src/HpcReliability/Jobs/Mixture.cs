using HpcReliability.Compilation;
using HpcReliability.Kernels;

namespace HpcReliability.Jobs;

/// <summary>
/// A sampling density in standard normal space: a mixture of normal components, packed for the kernels, and perhaps of
/// others that only the host can draw.
/// </summary>
internal sealed class Mixture
{
    // What choosing a component and moving the sample between rows costs when no kernel does it.
    private const int CostOnHost = 400;

    /// <param name="components">At least one.</param>
    /// <param name="logUnit">The log of a typical failure's weight.</param>
    /// <param name="keepShares">They are another mixture's: scaling them again would change their last bits.</param>
    public Mixture(IReadOnlyList<Component> components, double logUnit, bool keepShares = false)
    {
        double total = 0;
        foreach (Component component in components)
        {
            total += component.Share;
        }

        total = keepShares ? 1 : total;
        Components = Array.ConvertAll([.. components], (Component c) => c with { Share = c.Share / total });
        LogUnit = Components is [{ Indices: [] }] ? 0 : logUnit;

        (double[] thresholds, int[] aliases) = AliasTable.Of(Array.ConvertAll(Components, c => c.Share));
        List<int> headers = [Components.Length], indices = [];
        List<double> numbers = [.. thresholds];
        for (int k = 0; k < Components.Length; k++)
        {
            Component component = Components[k];
            int firstIndex = 1 + MixtureMath.HeaderSize * Components.Length + indices.Count;
            int scaled = Array.TrueForAll(component.Scale, scale => scale == 1) ? 0 : 1;
            int size = component.Indices.Length, rank = component.Axes.Length;
            headers.AddRange([size, rank, firstIndex, numbers.Count, scaled, aliases[k]]);
            indices.AddRange(component.Indices);
            Pack(component, numbers);
        }

        Integers = [.. headers, .. indices];
        Numbers = [.. numbers];
    }

    /// <summary>The standard normal density itself: crude sampling.</summary>
    public static Mixture Standard { get; } = new([Component.Standard(1)], 0);

    /// <summary>The normal ones. Their shares add up to 1, and are parts of <see cref="NormalShare"/>.</summary>
    public Component[] Components { get; }

    /// <summary>The components that are not normal, with their shares of the whole.</summary>
    public (double Share, HostComponent Component)[] Others { get; init; } = [];

    public double NormalShare => 1 - SumOfOthers(other => other.Share);

    /// <summary>Whether back ends can draw it.</summary>
    public bool IsNormal => Others.Length == 0;

    public bool IsStandard => Components is [{ Indices: [] }] && IsNormal;

    /// <summary>
    /// Weights are summed in units of exp(LogUnit), so that their powers stay in range at Pf = 1e-300.
    /// </summary>
    public double LogUnit { get; }

    /// <summary>Roughly what placing and weighing add to <see cref="CompiledModel.Cost"/>.</summary>
    public int Cost => IsNormal
        ? 25 * Components.Length + Numbers.Length + 10 * Numbers.Length / Components.Length
        : CostOnHost + 50 * Components.Length + 3 * Numbers.Length + (int)SumOfOthers(other => other.Component.Cost);

    /// <summary>The packed form that <see cref="MixtureMath"/> describes.</summary>
    public int[] Integers { get; }

    /// <inheritdoc cref="Integers"/>
    public double[] Numbers { get; }

    private double SumOfOthers(Func<(double Share, HostComponent Component), double> term)
    {
        double total = 0;
        foreach ((double, HostComponent) other in Others)
        {
            total += term(other);
        }

        return total;
    }

    /// <summary>Expands the log density ratio, (|u|^2 - |z|^2) / 2 less the log determinant, in powers of u.</summary>
    private void Pack(Component component, List<double> numbers)
    {
        int constant = numbers.Count;
        numbers.Add(Math.Log(component.Share) + LogUnit);
        for (int i = 0; i < component.Indices.Length; i++)
        {
            double mean = component.Mean[i], scale = component.Scale[i], precision = 1 / (scale * scale);
            numbers.AddRange([mean, scale, mean * precision, (1 - precision) / 2]);
            numbers[constant] -= mean * mean * precision / 2 + Math.Log(scale);
        }

        foreach ((double[] direction, double factor) in component.Axes)
        {
            int offset = numbers.Count + 2;
            numbers.AddRange([factor - 1, (1 - 1 / (factor * factor)) / 2, 0]);
            numbers[constant] -= Math.Log(factor);
            for (int i = 0; i < direction.Length; i++)
            {
                numbers.AddRange([direction[i], direction[i] / component.Scale[i]]);
                numbers[offset] -= direction[i] / component.Scale[i] * component.Mean[i];
            }
        }
    }
}
