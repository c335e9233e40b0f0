namespace HpcReliability.Execution;

/// <summary>What a result was computed from, which its JSON and its report must state.</summary>
/// <remarks>Copies of a result share one origin, and so stay equal. The points of a sweep have none.</remarks>
/// <param name="model">Gives the model. One that is cheaper to derive again than to keep is made on demand.</param>
/// <param name="options">The options of the call.</param>
internal sealed class ResultOrigin(Func<Model> model, AnalysisOptions options)
{
    private readonly Lazy<Model> lazyModel = new(model);

    public Model Model => lazyModel.Value;

    /// <summary>Without the caller's objects, which a result must not keep alive.</summary>
    public AnalysisOptions Options { get; } = options.WithoutListeners() with
    {
        Solvers = null,
        MaxCalls = options.IsCostly ? options.MaxCalls ?? AnalysisOptions.DefaultMaxCalls : null,
    };

    /// <summary>The larger analysis that this one was a step of, and that counted its calls; null if none.</summary>
    public Result? Whole { get; init; }
}
