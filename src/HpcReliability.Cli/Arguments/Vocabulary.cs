namespace HpcReliability.Cli.Arguments;

/// <summary>The names by which the command line and the results know the values of a type.</summary>
internal sealed class Vocabulary<T>(params (string Name, T Value)[] words) where T : struct
{
    public IReadOnlyList<string> Names => Array.ConvertAll(words, word => word.Name);

    public string NameOf(T value)
    {
        foreach ((string name, T candidate) in words)
        {
            if (candidate.Equals(value))
            {
                return name;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(value), $"{value} has no name.");
    }

    /// <param name="text">A name, in any case.</param>
    /// <param name="option">The option to blame if it is not one.</param>
    public T Parse(string text, string option)
    {
        foreach ((string name, T value) in words)
        {
            if (name.Equals(text.Trim().Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        throw new UsageException($"{option} must be one of {this}, not '{text}'.{Hint.For(text, Names)}");
    }

    public override string ToString() => string.Join(", ", Names);
}

internal enum OutputFormat
{
    Text,
    Json,
    Csv,
}

/// <summary>The names that scripts rely on.</summary>
internal static class Names
{
    public static Vocabulary<Method> Methods { get; } = new(
        ("mean-value", Method.MeanValue), ("form", Method.Form), ("sorm", Method.Sorm), ("crude", Method.Crude),
        ("importance", Method.Importance), ("cross-entropy", Method.CrossEntropy), ("line", Method.Line),
        ("subset", Method.Subset));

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
