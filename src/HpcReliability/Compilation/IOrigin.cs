namespace HpcReliability.Compilation;

/// <summary>What a model says, as <see cref="Digest"/>s that no choice of the compiler enters.</summary>
/// <param name="Whole">Of its distributions, correlations, limit states, system and undefined samples.</param>
/// <param name="Nodes">Of each variable, each limit state and the system, by its node.</param>
internal sealed record Meaning(UInt128 Whole, IReadOnlyDictionary<int, UInt128> Nodes);

/// <summary>The model that a graph was compiled from, as far as checkpoints must know it.</summary>
internal interface IOrigin
{
    /// <summary>As the compiler made it, before any analysis added to it.</summary>
    CompiledModel Compiled { get; }

    /// <summary>Worked out when first asked for.</summary>
    Meaning Meaning { get; }

    /// <summary>The number of definitions as written, in which a family is one.</summary>
    int Definitions { get; }

    /// <summary>The model with its definitions in another order.</summary>
    CompiledModel Reordered(int[] order);
}
