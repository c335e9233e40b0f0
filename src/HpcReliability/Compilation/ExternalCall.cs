namespace HpcReliability.Compilation;

/// <summary>What a graph calls: a table <c>[external.name]</c>, or a limit state that is a delegate.</summary>
/// <param name="name">That of the table or the limit state.</param>
/// <param name="inputs">As the model writes them, so a family is one.</param>
/// <param name="outputs">The name of each value that one call gives.</param>
internal sealed class Callee(string name, string[] inputs, string[] outputs)
{
    // A delegate is called from one thread at a time.
    private readonly Lock gate = new();

    public string Name => name;

    public string[] Inputs => inputs;

    public string[] Outputs => outputs;

    /// <summary>Null for a table, whose solver only an analysis can name.</summary>
    public Func<double[], double>? Function { get; init; }

    /// <summary>Where the model declares it; 0 if not in a file.</summary>
    public int Line { get; init; }

    public double Invoke(double[] values)
    {
        lock (gate)
        {
            return Function is { } function
                ? function(values)
                : throw new InvalidOperationException($"The solver '{name}' is not running.");
        }
    }
}

/// <summary>Makes the calls of a costly model: counted, never twice, and side by side where it can.</summary>
internal interface ISolvers
{
    /// <summary>All outputs for each set of inputs. They are NaN where the run had to stop first.</summary>
    double[][] Call(Callee callee, IReadOnlyList<double[]> inputs);
}

/// <summary>One output of a delegate or a solver, inside a graph. Exceptions pass through.</summary>
/// <param name="Callee">What is called.</param>
/// <param name="Output">Which of its outputs this is.</param>
/// <param name="Arguments">The nodes whose values it receives.</param>
internal sealed record ExternalCall(Callee Callee, int Output, int[] Arguments)
{
    /// <summary>Set in the model of an analysis that has a budget of calls.</summary>
    public ISolvers? Solvers { get; init; }

    /// <summary>The same call in another graph.</summary>
    public ExternalCall With(int[] nodes) => this with { Arguments = nodes };

    public double Invoke(double[] values) => Solvers is null ? Callee.Invoke(values) : InvokeAll([values])[0];

    public double[] InvokeAll(double[][] points) => Solvers is null
        ? Array.ConvertAll(points, Callee.Invoke)
        : Array.ConvertAll(Solvers.Call(Callee, points), outputs => outputs[Output]);
}
