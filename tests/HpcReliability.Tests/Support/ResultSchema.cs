using System.Text.Json;
using Json.Schema;

namespace HpcReliability.Tests.Support;

/// <summary>Checks the tool's JSON against schemas/result.schema.json.</summary>
internal static class ResultSchema
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repository.PathOf("schemas/result.schema.json"));

    public static void AssertConforms(ToolOutput output) => Assert.Empty(Violations(output.Json));

    public static List<string> Violations(JsonElement result)
    {
        EvaluationResults verdict = Schema.Evaluate(result, new EvaluationOptions { OutputFormat = OutputFormat.List });
        return verdict.IsValid ? [] :
        [
            .. (verdict.Details ?? []).Prepend(verdict)
                .Where(detail => !detail.EvaluationPath.ToString().Contains("/if"))
                .SelectMany(
                    detail => (detail.Errors ?? []).Select(error => $"{detail.InstanceLocation}: {error.Value}"))
                .DefaultIfEmpty("does not conform"),
        ];
    }
}
