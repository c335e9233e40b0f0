using HpcReliability.Analyses.Methods;
using HpcReliability.Execution;

namespace HpcReliability.Benchmarks;

/// <summary>
/// A method without the check that follows it in <see cref="Reliability.Run"/>, as the peers have none.
/// </summary>
internal static class Unchecked
{
    public static MethodResult Run(Model model, Method method, AnalysisOptions options)
    {
        using var context = new RunContext(options);
        return MethodRun.Execute(context, model, method);
    }
}
