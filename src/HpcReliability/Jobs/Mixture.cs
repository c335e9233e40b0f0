using HpcReliability.Compilation;
using HpcReliability.Kernels;

namespace HpcReliability.Jobs;

/// <summary>
/// A sampling density in standard normal space: a mixture of normal components, packed for the kernels.
/// </summary>
internal sealed class Mixture
{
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
        LogUnit = IsStandard ? 0 : logUnit;

        (double[] thresholds, int[] aliases) = AliasTable();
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

    public Component[] Components { get; }

    public bool IsStandard => Components is [{ Indices: [] }];

    /// <summary>
    /// Weights are summed in units of exp(LogUnit), so that their powers stay in range at Pf = 1e-300.
    /// </summary>
    public double LogUnit { get; }

    /// <summary>Roughly what placing and weighing add to <see cref="CompiledModel.Cost"/>.</summary>
    public int Cost => 25 * Components.Length + Numbers.Length + 10 * Numbers.Length / Components.Length;

    /// <summary>The packed form that <see cref="MixtureMath"/> describes.</summary>
    public int[] Integers { get; }

    /// <inheritdoc cref="Integers"/>
    public double[] Numbers { get; }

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

    /// <summary>
    /// Vose's construction: each cell keeps its own component up to a threshold, and one other above it.
    /// </summary>
    private (double[] Thresholds, int[] Aliases) AliasTable()
    {
        double[] thresholds = Array.ConvertAll(Components, component => component.Share * Components.Length);
        int[] aliases = new int[thresholds.Length];
        Stack<int> under = new(), over = new();
        for (int k = 0; k < thresholds.Length; k++)
        {
            aliases[k] = k;
            (thresholds[k] < 1 ? under : over).Push(k);
        }

        while (under.Count > 0 && over.TryPop(out int donor))
        {
            int cell = under.Pop();
            aliases[cell] = donor;
            thresholds[donor] -= 1 - thresholds[cell];
            (thresholds[donor] < 1 ? under : over).Push(donor);
        }

        return (thresholds, aliases);
    }
}
