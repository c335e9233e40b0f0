using System.Text.Json;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Documents;

/// <summary>A model's variables as the engine understood them, for the <c>run</c> object.</summary>
internal static class InputsJson
{
    public static void Inputs(this Utf8JsonWriter json, Model model) =>
        json.Objects("variables", model.Variables, variable =>
        {
            json.WriteString("name", variable.Name);
            json.WriteString("distribution", variable.Distribution.ToString());
            json.WriteString("unit", variable.Unit is "" ? null : variable.Unit);
            json.WriteString("description", variable.Description is "" ? null : variable.Description);
        });
}
