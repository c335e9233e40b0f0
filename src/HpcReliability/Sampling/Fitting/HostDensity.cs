using System.Runtime.CompilerServices;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A mixture's density at single points that it did not draw itself.</summary>
internal static class HostDensity
{
    // A share of exp(-20) cannot move a fit, and weights up to exp(200) can be summed and multiplied without overflow.
    private const double NegligibleLog = 20, LargestLogWeight = 200;

    /// <summary>The log of the weight that a sample at u would have, in the mixture's unit.</summary>
    /// <param name="mixture">The density.</param>
    /// <param name="u">The point.</param>
    /// <param name="shares">Gets each component's share of the density at u.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogWeight(Mixture mixture, double[] u, double[] shares)
    {
        var data = new Packed(mixture.Integers, mixture.Numbers);
        double largest = double.NegativeInfinity, total = 0;
        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] = MixtureMath.LogRatio<Scalar, Packed, Point>(data, k, new Point(u)).Value;
            largest = shares[k] > largest ? shares[k] : largest;
        }

        for (int k = 0; k < shares.Length; k++)
        {
            total += shares[k] = shares[k] < largest - NegligibleLog ? 0 : Math.Exp(shares[k] - largest);
        }

        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] /= total;
        }

        return -largest - Math.Log(total);
    }

    /// <summary>The weight that each particle would have, over the given probability.</summary>
    public static double[] RelativeWeights(Mixture mixture, WeightedParticles particles, double logProbability)
    {
        double[] shares = new double[mixture.Components.Length];
        double shift = mixture.LogUnit - logProbability;
        return Array.ConvertAll(
            particles.Points, point => Math.Exp(Math.Min(LogWeight(mixture, point, shares) + shift, LargestLogWeight)));
    }

    private readonly struct Packed(int[] integers, double[] numbers) : IMixtureData<Scalar>
    {
        public int Integer(int index) => integers[index];

        public Scalar Number(int index) => numbers[index];
    }

    private readonly struct Point(double[] u) : ICoordinates<Scalar>
    {
        public Scalar Get(int index) => u[index];

        public void Set(int index, Scalar value) => u[index] = value.Value;
    }
}
