using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Kriging;

/// <summary>One of the outputs that share a kriging's points and covariance.</summary>
internal sealed class Response
{
    /// <param name="warp">The map of the values.</param>
    /// <param name="values">The warped values.</param>
    /// <param name="factor">The factor L of the covariance matrix.</param>
    public Response(Warp warp, double[] values, Cholesky factor)
    {
        (Warp, Whitened) = (warp, [.. values]);
        factor.SolveLower(Whitened);
        Variance = Math.Max(Vectors.Dot(Whitened, Whitened) / values.Length, 1e-200);
        Weights = [.. Whitened];
        factor.SolveUpper(Weights);
    }

    public Warp Warp { get; }

    /// <summary>The warped values, divided by L.</summary>
    public double[] Whitened { get; }

    /// <summary>The same, divided by the whole matrix.</summary>
    public double[] Weights { get; }

    /// <summary>The most likely factor of the covariance.</summary>
    public double Variance { get; }
}
