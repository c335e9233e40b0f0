using HpcReliability.Analyses.Methods;

namespace HpcReliability.Reporting.Formats;

/// <summary>The names that scripts rely on.</summary>
internal static class Names
{
    public static string Of(Method method) => MethodTable.Of(method).Name;

    public static string Of(Backend backend) => backend switch
    {
        Backend.Auto => "auto",
        Backend.Simd => "simd",
        Backend.Cuda => "cuda",
        Backend.OpenCL => "opencl",
        Backend.IlgpuCpu => "ilgpu-cpu",
        _ => throw new ArgumentOutOfRangeException(nameof(backend), $"{backend} has no name."),
    };

    public static string Of(Status status) => status switch
    {
        Status.Ok => "ok",
        Status.Doubtful => "doubtful",
        _ => "interrupted",
    };
}
