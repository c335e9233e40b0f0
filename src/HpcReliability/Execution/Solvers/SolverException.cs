namespace HpcReliability;

/// <summary>
/// A <see cref="Solver"/> could not be started, crashed, took too long, or gave something other than its outputs. The
/// message holds the inputs, and the end of a program's standard error.
/// </summary>
public sealed class SolverException : Exception
{
    internal SolverException(string message) : base(message) { }
}
