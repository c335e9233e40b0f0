namespace HpcReliability;

/// <summary>A limit state g(x) written in C#. Failure is g &lt;= 0.</summary>
public interface ILimitState
{
    /// <summary>
    /// Computes g. The engine calls this once for a model, with a number type that records the operations, and
    /// compiles the record. Loops and ordinary branches may depend on anything except the variables.
    /// </summary>
    T Evaluate<T>(Sample<T> x) where T : struct, IReal<T>;
}
