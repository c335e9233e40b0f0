using HpcReliability;

namespace CrackGrowth;

/// <summary>
/// An edge crack in a strip grows by Paris's law, da/dN = C (Y s sqrt(pi a))^3. Y changes with the depth, so the life
/// has no closed form and is integrated step by step. Failure is a life shorter than the cycles in service.
/// </summary>
/// <param name="Width">Of the strip, in m.</param>
/// <param name="CriticalDepth">Where the strip breaks, in m.</param>
/// <param name="Steps">Each deepens the crack by the same ratio, since a short crack takes most of the life.</param>
internal readonly record struct EdgeCrack(double Width, double CriticalDepth, int Steps = 50) : ILimitState
{
    public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T>
    {
        T initialDepth = x[0], coefficient = x[1], stressRange = x[2], cycles = x[3];

        T logStep = T.Log(CriticalDepth / initialDepth) / Steps, ratio = T.Exp(logStep);
        T depth = initialDepth * T.Sqrt(ratio), life = 0;
        for (int step = 0; step < Steps; step++)
        {
            T intensityRange = GeometryFactor(depth / Width) * stressRange * T.Sqrt(Math.PI * depth);
            life += depth * logStep / (coefficient * T.Pow(intensityRange, 3));
            depth *= ratio;
        }

        return life / cycles - 1;
    }

    /// <summary>The usual fit for a strip in tension, valid to 0.6 of the width.</summary>
    private static T GeometryFactor<T>(T share) where T : struct, IReal<T> =>
        1.12 + share * (-0.231 + share * (10.55 + share * (-21.72 + share * 30.39)));
}
