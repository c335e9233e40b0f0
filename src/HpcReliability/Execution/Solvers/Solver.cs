using HpcReliability.Execution.Solvers;

namespace HpcReliability;

/// <summary>
/// What computes the outputs of a table <c>[external.name]</c>; see <see cref="AnalysisOptions.Solvers"/>. Inputs and
/// outputs are in the table's order, and NaN marks a run that failed.
/// </summary>
public sealed class Solver
{
    private Solver() { }

    /// <summary>The program and its arguments; null for a delegate.</summary>
    internal string[]? Words { get; private init; }

    /// <summary>Whether the program is sent many lines at once, between the inputs' names and an empty line.</summary>
    internal bool ReadsBatches { get; private init; }

    internal Func<double[], double[]>? Function { get; private init; }

    internal Func<double[][], double[][]>? Batch { get; private init; }

    /// <summary>
    /// A program that stays running. For each line of comma-separated inputs on its standard input, it writes one line
    /// of outputs. An analysis starts it when it is first needed, and ends it.
    /// </summary>
    /// <param name="command">The program and its arguments. Quotes keep words together, but no shell reads it.</param>
    /// <exception cref="FormatException">The command is empty, has an open quote, or needs a shell.</exception>
    public static Solver OfProgram(string command)
    {
        ArgumentNullException.ThrowIfNull(command);
        return new Solver { Words = CommandWords.Split(command) };
    }

    /// <inheritdoc cref="OfProgram" path="/exception"/>
    internal static Solver OfBatchProgram(string command) =>
        new() { Words = CommandWords.Split(command), ReadsBatches = true };

    /// <summary>A delegate, which <see cref="AnalysisOptions.SolverJobs"/> threads may call at once.</summary>
    public static Solver Of(Func<double[], double[]> function) =>
        new() { Function = function ?? throw new ArgumentNullException(nameof(function)) };

    /// <summary>A delegate that is given each batch whole, and may run it in any way, such as on a cluster.</summary>
    public static Solver OfBatches(Func<double[][], double[][]> function) =>
        new() { Batch = function ?? throw new ArgumentNullException(nameof(function)) };
}
