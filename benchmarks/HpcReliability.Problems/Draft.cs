using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems;

/// <summary>A model being drawn: its random choices, and the names declared so far.</summary>
internal sealed class Draft(Random random)
{
    private int names;

    public List<string> Variables { get; } = [];

    public List<string> Definitions { get; } = [];

    /// <summary>The factor Q, near 1, that all modes share. Without one, Q is the constant 1.</summary>
    public Marginal? Shared { get; set; }

    public double Between(double least, double most) => Marginal.Round(least + (most - least) * random.NextDouble());

    public double LogBetween(double least, double most) =>
        Marginal.Round(least * Math.Pow(most / least, random.NextDouble()));

    public int Whole(int least, int most) => random.Next(least, most + 1);

    public bool Chance(double p) => random.NextDouble() < p;

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public static T[] Many<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    /// <summary>A variable with about this mean and coefficient of variation, of a family used for loads.</summary>
    public Marginal Load(double mean, double cov) => Pick(
        Marginal.Gaussian(mean, mean * cov), Marginal.Lognormal(Math.Log(mean), cov),
        Marginal.Gumbel(mean * (1 - 0.45 * cov), 0.78 * mean * cov), Marginal.Weibull(1.2 / cov, mean));

    /// <summary>The same for a strength, which is always positive.</summary>
    public Marginal Strength(double mean, double cov) =>
        Pick(Marginal.Lognormal(Math.Log(mean), cov), Marginal.Weibull(1.2 / cov, mean));

    public string Name(string stem) => $"{stem}{++names}";

    public string Declare(string stem, Marginal marginal)
    {
        string name = Name(stem);
        Variables.Add($"{name} = {marginal.Text}");
        return name;
    }

    /// <summary>Declares a family of identical variables.</summary>
    public string Declare(string stem, int count, string distribution)
    {
        string name = Name(stem);
        Variables.Add($"\"{name}[1..{count}]\" = {distribution}");
        return name;
    }

    public string Define(string stem, string formula)
    {
        string name = Name(stem);
        Definitions.Add($"{name} = \"{formula}\"");
        return name;
    }

    public static string Call(string function, IEnumerable<string> arguments) =>
        arguments.ToArray() is var all && all.Length == 1 ? all[0] : $"{function}({string.Join(", ", all)})";
}
