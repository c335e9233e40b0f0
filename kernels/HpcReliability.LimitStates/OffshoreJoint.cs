namespace HpcReliability.LimitStates;

/// <summary>
/// Fatigue of a joint under Weibull-distributed wave stress ranges ds (Nakamura, Otsuka and Hikosaka):
/// da/dN = C (ds k a^n)^m. Units must agree; the paper's are kgf and mm.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="ParisCoefficient">C. If it is not positive, the crack does not grow.</param>
/// <param name="StressError">The factor B for the error of the stress analysis; likewise.</param>
/// <param name="JointFactor">The geometry factor k; likewise.</param>
/// <param name="InitialDepth">The crack depth a0 at the start.</param>
/// <param name="FinalDepth">The crack depth at failure.</param>
/// <param name="ParisExponent">The exponent m.</param>
/// <param name="DepthExponent">The exponent n.</param>
/// <param name="WeibullShape">The shape xi of the long-term distribution of stress ranges.</param>
/// <param name="Cycles">The number of cycles in the design life.</param>
public readonly record struct OffshoreJoint<T>(
    T ParisCoefficient,
    T StressError,
    T JointFactor,
    T InitialDepth,
    T FinalDepth,
    T ParisExponent,
    T DepthExponent,
    T WeibullShape,
    T Cycles)
    where T : struct, IReal<T>
{
    /// <summary>The once-in-a-lifetime stress range at which the joint just lasts its design life.</summary>
    public T CriticalStressRange => 1 / Usage;

    private T Usage
    {
        get
        {
            T ratio = ParisExponent / WeibullShape;
            T spectrum = Cycles * T.Gamma(ratio + 1) / T.Pow(T.Log(Cycles), ratio);
            T resistance = Guarded.PowerIntegral(InitialDepth, FinalDepth, 1 - ParisExponent * DepthExponent);

            // A crack that starts at its final depth has no resistance left, and must fail rather than be undefined.
            T growth = T.Max(ParisCoefficient, 0.0) * spectrum / T.Max(resistance, 1e-30);
            return T.Max(StressError, 0.0) * T.Max(JointFactor, 0.0) * T.Pow(growth, 1 / ParisExponent);
        }
    }

    /// <summary>The limit state, for the stress range Sm that is exceeded once in the design life.</summary>
    public T Margin(T largestStressRange) => 1 - largestStressRange * Usage;
}

/// <summary>Inverse design of an <see cref="OffshoreJoint{T}"/>.</summary>
public static class OffshoreJoint
{
    private const int MaxIterations = 500;
    private const double Step = 1e-5;

    /// <summary>
    /// The largest stress range Sm at which FORM gives the target beta: the least critical stress range on the sphere
    /// of that radius in standard normal space. Null if the search does not settle.
    /// </summary>
    /// <remarks>
    /// This is the paper's local search from the medians. It misses a second way to fail, such as an initial depth
    /// that scatters up to the final one; <c>Reliability.Design</c> looks for those, and checks by sampling.
    /// </remarks>
    /// <param name="beta">The target reliability index.</param>
    /// <param name="variables">The number of independent random variables.</param>
    /// <param name="jointAt">The joint at a point u, as from each distribution's <c>FromStandardNormal</c>.</param>
    public static double? AllowableStressRange(double beta, int variables, Func<double[], OffshoreJoint<Real>> jointAt)
    {
        double[] u = new double[variables];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double[] slope = [.. Enumerable.Range(0, variables).Select(i => LogAt(i, Step) - LogAt(i, -Step))];
            double length = Math.Sqrt(slope.Sum(s => s * s)), moved = 0;
            for (int i = 0; i < variables && length != 0; i++)
            {
                // Whole steps overshoot and oscillate when a normal variable has a large COV.
                double move = 0.5 * (-beta * slope[i] / length - u[i]);
                u[i] += move;
                moved = Math.Max(moved, Math.Abs(move));
            }

            if (moved < 1e-8)
            {
                return length == 0 ? null : jointAt(u).CriticalStressRange.Value;
            }
        }

        return null;

        double LogAt(int variable, double shift)
        {
            double[] shifted = [.. u];
            shifted[variable] += shift;
            return Math.Log(jointAt(shifted).CriticalStressRange.Value);
        }
    }
}
