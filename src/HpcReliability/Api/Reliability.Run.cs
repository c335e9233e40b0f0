using HpcReliability.Analyses.Methods;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Runs one method as it is. An <see cref="Status.Ok"/> here means only that the method saw no warning sign of
    /// its own, and that a brief look at the proof and at FORM's design points did not contradict it;
    /// <see cref="Verify"/> checks the answer.
    /// </summary>
    /// <remarks>The result's calls and seconds are the method's alone. That look never calls a delegate.</remarks>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    /// <exception cref="ModelException">The model has evidence, which only <see cref="Method.Form"/> takes.</exception>
    public static MethodResult Run(
        Model model, Method method, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        MethodRun.RefuseIfBlindToEvidence(model, method);
        using var context = RunContext.For("run", method, model, options, cancellation);
        MethodResult result = MethodRun.Execute(context, context.Connected(model), method);
        result = context.Complete(result with { Warnings = [.. model.Warnings, .. result.Warnings] }, model);
        return model.HasEvidence
            ? result
            : MethodCheck.Apply(context, model.Compiled, result).Judged(context.Options, model);
    }
}
