namespace HpcReliability.Compilation;

/// <summary>
/// A model as a function of independent standard normal u. Variable i has coordinate u[i], even if it is a constant
/// or unused. Correlated variables see u through the lower Cholesky factor of their copula.
/// </summary>
/// <param name="Graph">Shared between runs: add to a <see cref="Graph.Copy"/>.</param>
/// <param name="Variables">The node of each variable's value x.</param>
/// <param name="Modes">The node of each limit state, in the model's order.</param>
/// <param name="System">The node of the system's g: the modes joined in series and in parallel.</param>
/// <param name="Undefined">What a sample with g = NaN means.</param>
internal sealed record CompiledModel(Graph Graph, int[] Variables, int[] Modes, int System, UndefinedSamples Undefined)
{
    /// <summary>The model that it was made from; null on a rank that was sent only the graph.</summary>
    public IOrigin? Origin { get; init; }

    /// <summary>Null if each variable is one smooth map, and on a rank that was sent only the graph.</summary>
    public MapStructure? Maps { get; init; }

    /// <summary>For messages; none in a model that an analysis has made for itself.</summary>
    public ModelNames Names { get; init; } = new([], []);

    /// <summary>The integrals among the nodes, in their order; none on a rank that was sent only the graph.</summary>
    public IReadOnlyList<Integral> Integrals { get; init; } = [];

    /// <summary>
    /// The nodes of measurements' residuals, if g asks that their length stay within a Rayleigh variable, which is then
    /// the last coordinate. They only guide the density.
    /// </summary>
    public int[] Residuals { get; init; } = [];

    public int Dimension => Graph.Dimension;

    /// <summary>
    /// Whether g calls a delegate, so that it is costly, has no exact derivatives and stays on the CPU.
    /// </summary>
    public bool IsBlackBox => Graph.Calls.Count > 0;

    /// <summary>Whether its calls are those of a solver: few, counted against a budget, and rounded.</summary>
    public bool IsCostly => Graph.Calls is [{ Solvers: not null }, ..];

    /// <summary>
    /// Roughly the vector instructions in one sample. Budgets are set in it, since a clock would not repeat.
    /// </summary>
    public int Cost => Graph.Count + 32 * Math.Max(Dimension, 2);

    public bool Fails(double g) => g <= 0 || (double.IsNaN(g) && Undefined == UndefinedSamples.Fails);
}

/// <summary>The names of a model's variables and limit states, in its order.</summary>
internal sealed record ModelNames(IReadOnlyList<string> Variables, IReadOnlyList<string> Modes);
