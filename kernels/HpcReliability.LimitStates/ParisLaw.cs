namespace HpcReliability.LimitStates;

/// <summary>
/// Fatigue crack growth under a constant stress range: da/dN = C (dK / K0)^m with dK = Y dS sqrt(pi a), for any
/// exponent m. Units must agree, for example MPa, m and MPa sqrt(m).
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="InitialSize">The crack size a0 at the start.</param>
/// <param name="CriticalSize">The crack size ac at failure.</param>
/// <param name="Rate">The growth C in one cycle at dK = K0.</param>
/// <param name="Exponent">The exponent m.</param>
/// <param name="StressRange">The stress range dS.</param>
/// <param name="ShapeFactor">The factor Y, which must not change as the crack grows.</param>
/// <param name="ReferenceIntensity">K0; 1 gives the usual form C dK^m.</param>
public readonly record struct ParisLaw<T>(
    T InitialSize, T CriticalSize, T Rate, T Exponent, T StressRange, T ShapeFactor, T ReferenceIntensity)
    where T : struct, IReal<T>
{
    /// <summary>The cycles from the initial to the critical size; infinite if the crack does not grow.</summary>
    public T Life => Resistance / (Drive * T.Max(Rate, 0.0));

    private T Resistance => Guarded.PowerIntegral(InitialSize, CriticalSize, 1 - 0.5 * Exponent);

    private T Drive =>
        T.Pow(T.Max(ShapeFactor, 0.0) * T.Max(StressRange, 0.0) * Math.Sqrt(Math.PI) / ReferenceIntensity, Exponent);

    /// <summary>The limit state after a number of cycles. It has the sign of Life - cycles, and stays finite.</summary>
    public T Margin(T cycles) => Resistance - Drive * cycles * T.Max(Rate, 0.0);

    /// <summary>
    /// Sasaki's (1994) closed form for how much beta grows when one variable is fixed, with this instance as the means.
    /// It treats the three terms of <see cref="Margin"/> as normal, and is infinite if the other two do not scatter.
    /// </summary>
    public (T InitialSize, T CriticalSize, T Rate) OmissionFactors(
        T cycles, T initialSizeCov, T criticalSizeCov, T rateCov)
    {
        // The paper's common factor |1 - m/2| cancels, and is left out so that m = 2 is defined.
        T initial = T.Pow(InitialSize, 2 - Exponent) * initialSizeCov * initialSizeCov;
        T critical = T.Pow(CriticalSize, 2 - Exponent) * criticalSizeCov * criticalSizeCov;
        T rate = T.Pow(Drive * cycles * Rate * rateCov, 2.0);
        return (
            T.Sqrt(1 + initial / (critical + rate)),
            T.Sqrt(1 + critical / (initial + rate)),
            T.Sqrt(1 + rate / (initial + critical)));
    }
}
