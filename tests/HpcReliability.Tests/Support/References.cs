using System.Globalization;

namespace HpcReliability.Tests.Support;

/// <summary>A model's known Pf, and that value's own relative uncertainty.</summary>
internal sealed record Reference(string Path, double Pf, double Uncertainty)
{
    public Model Model => Model.Load(Path);

    /// <summary>An estimate's error in standard errors.</summary>
    public double Z(Estimate estimate) =>
        (estimate.Pf!.Value / Pf - 1) / double.Hypot(estimate.Cov!.Value * estimate.Pf.Value / Pf, Uncertainty);
}

internal static class References
{
    /// <summary>The models that a folder's reference.csv lists, by name.</summary>
    public static Dictionary<string, Reference> In(string folder)
    {
        string path = Repository.PathOf($"{folder}/reference.csv");
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        int column = Array.IndexOf(rows[0], "pf_reference");
        return rows[1..].ToDictionary(cells => cells[0], cells => new Reference(
            Repository.PathOf($"{folder}/{cells[0]}.toml"),
            double.Parse(cells[column], CultureInfo.InvariantCulture),
            double.Parse(cells[column + 1], CultureInfo.InvariantCulture)));
    }
}
