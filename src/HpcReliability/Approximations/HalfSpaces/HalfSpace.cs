using HpcReliability.Numerics;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>A linearised failure mode: the points u with alpha . u of at least beta.</summary>
/// <param name="beta">Infinite for a mode that never fails, or always does.</param>
/// <param name="alpha">A unit vector. It is not read if beta is infinite.</param>
internal readonly struct HalfSpace(double beta, IReadOnlyList<double> alpha)
{
    public double Beta => beta;

    /// <summary>Alpha, or zero if beta is infinite.</summary>
    public SparseVector Normal { get; } = double.IsFinite(beta) ? SparseVector.Of(alpha) : new(alpha.Count, [], []);
}
