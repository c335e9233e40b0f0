using System.Text.Json;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Documents;

/// <summary>A model's variables and their dependence as the engine understood them, within <c>run</c>.</summary>
internal static class InputsJson
{
    // A field of 1,000 points has half a million pairs. This many hold all those of its first point.
    private const int MostPairs = 1000;

    public static void Inputs(this Utf8JsonWriter json, Model model)
    {
        json.Objects("variables", model.Variables, variable =>
        {
            json.WriteString("name", variable.Name);
            json.WriteString("distribution", variable.Distribution.ToString());
            json.WriteString("unit", variable.Unit is "" ? null : variable.Unit);
            json.WriteString("description", variable.Description is "" ? null : variable.Description);
        });
        json.WriteNumber("correlated_pairs", model.Copula.Pairs.Count);
        json.Objects("correlations", model.Copula.Pairs.Take(MostPairs).Select(model.CorrelationOf), pair =>
        {
            json.Texts("between", [pair.First, pair.Second]);
            json.WriteString("kind", pair.Kind.ToString().ToLowerInvariant());
            json.Number("rho", pair.Rho);
            json.Number("normal_rho", pair.NormalRho);
        });
        json.Objects("copulas", model.Copulas, pair =>
        {
            json.Texts("between", [pair.First, pair.Second]);
            json.WriteString("copula", pair.Family.ToString().ToLowerInvariant());
            json.Number("theta", pair.Theta);
        });
    }
}
