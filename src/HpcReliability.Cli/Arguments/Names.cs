using HpcReliability.Analyses.Methods;

namespace HpcReliability.Cli.Arguments;

internal enum OutputFormat
{
    Text,
    Json,
    Csv,
}

/// <summary>The names that scripts rely on.</summary>
internal static class Names
{
    public static Vocabulary<Method> Methods { get; } =
        new([.. MethodTable.All.Select(entry => (entry.Name, entry.Method))]);

    public static Vocabulary<Backend> Backends { get; } = new(
        ("auto", Backend.Auto), ("simd", Backend.Simd), ("cuda", Backend.Cuda), ("opencl", Backend.OpenCL),
        ("ilgpu-cpu", Backend.IlgpuCpu));

    public static Vocabulary<OutputFormat> Formats { get; } = new(
        ("text", OutputFormat.Text), ("json", OutputFormat.Json), ("csv", OutputFormat.Csv));

    public static string Of(Method method) => Methods.NameOf(method);

    public static string Of(Backend backend) => Backends.NameOf(backend);

    public static string Of(Status status) => status switch
    {
        Status.Ok => "ok",
        Status.Doubtful => "doubtful",
        _ => "interrupted",
    };
}
