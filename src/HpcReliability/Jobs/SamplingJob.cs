using HpcReliability.Compilation;

namespace HpcReliability.Jobs;

/// <summary>
/// An endless, repeatable sequence of weighted samples: sample i is a pure function of this record and i.
/// </summary>
/// <param name="Model">Its system g decides which samples fail.</param>
/// <param name="Density">Where the samples are drawn.</param>
/// <param name="Seed">The generator's key.</param>
/// <param name="Stream">Keeps apart the stages of a run that must be independent.</param>
internal sealed record SamplingJob(CompiledModel Model, Mixture Density, ulong Seed, uint Stream)
{
    /// <summary>Further nodes of the model's graph whose failure (value &lt;= 0) is summed in the same pass.</summary>
    public int[] Events { get; init; } = [];
}
