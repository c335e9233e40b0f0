using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HpcReliability.Cli;

namespace HpcReliability.Tests.Support;

/// <summary>What one command line printed.</summary>
internal sealed record ToolOutput(int Exit, string Out, string Error)
{
    public JsonElement Json => Out.Length > 0
        ? JsonDocument.Parse(Out).RootElement
        : throw new InvalidOperationException($"Exit code {Exit} and no result: {Error}");

    /// <summary>The part of the JSON that equal runs must share.</summary>
    public string OutsideRun
    {
        get
        {
            JsonObject result = JsonObject.Create(Json)!;
            result.Remove("run");
            return result.ToJsonString();
        }
    }

    /// <summary>The JSON value at a path such as <c>form.design_points.0.beta</c>.</summary>
    public JsonElement this[string path] => path.Split('.').Aggregate(
        Json, (value, key) =>
            value.ValueKind == JsonValueKind.Array && int.TryParse(key, out int i) ? value[i] : value.GetProperty(key));

    public double Number(string path) => this[path].GetDouble();
}

/// <summary>Runs the tool inside the test process.</summary>
internal static class Hpcrel
{
    /// <summary>The built tool, for tests that need a real process: <c>dotnet Hpcrel.Dll verify ...</c>.</summary>
    public static string Dll => typeof(Tool).Assembly.Location;

    public static ToolOutput Run(params string[] args) => Run([], args, default);

    /// <summary>Runs with text on standard input, which the arguments name as <c>-</c>.</summary>
    public static ToolOutput Pipe(string input, params string[] args) =>
        Run(Encoding.UTF8.GetBytes(input), args, default);

    public static ToolOutput Run(byte[] input, string[] args, CancellationToken cancellation)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int exit = Tool.Run(args, new Terminal(() => new MemoryStream(input), output, error, cancellation));
        return new ToolOutput(exit, output.ToString(), error.ToString());
    }
}
