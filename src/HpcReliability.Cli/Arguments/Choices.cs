using HpcReliability.Analyses.Methods;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Arguments;

internal enum OutputFormat
{
    Text,
    Json,
    Csv,
}

/// <summary>The values of the options that take a name.</summary>
internal static class Choices
{
    public static Vocabulary<Method> Methods { get; } =
        new([.. MethodTable.All.Select(entry => (entry.Name, entry.Method))]);

    public static Vocabulary<Backend> Backends { get; } = new(
        Named(Backend.Auto), Named(Backend.Simd), Named(Backend.Cuda), Named(Backend.OpenCL), Named(Backend.IlgpuCpu));

    public static Vocabulary<OutputFormat> Formats { get; } = new(
        ("text", OutputFormat.Text), ("json", OutputFormat.Json), ("csv", OutputFormat.Csv));

    private static (string, Backend) Named(Backend backend) => (Names.Of(backend), backend);
}
