namespace HpcReliability.Compilation;

/// <summary>
/// A user's delegate inside a graph. It is called from one thread at a time, and its exceptions pass through.
/// </summary>
internal sealed class ExternalCall(Func<double[], double> function, int[] arguments, Lock gate)
{
    /// <summary>The nodes whose values it receives.</summary>
    public int[] Arguments => arguments;

    /// <summary>The same delegate in another graph.</summary>
    public ExternalCall With(int[] nodes) => new(function, nodes, gate);

    public double Invoke(double[] values)
    {
        lock (gate)
        {
            return function(values);
        }
    }
}
