using HpcReliability.Analyses.Methods;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Runs one method as it is. An <see cref="Status.Ok"/> here means only that the method saw no warning sign of
    /// its own; <see cref="Verify"/> also checks the answer.
    /// </summary>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    public static MethodResult Run(
        Model model, Method method, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var context = RunContext.For("run", method, model, options, cancellation);
        MethodResult result = MethodRun.Execute(context, model, method);
        return context.Complete(result with { Warnings = [.. model.Warnings, .. result.Warnings] }, model);
    }
}
