namespace HpcReliability.LimitStates;

/// <summary>
/// A point of the failure assessment diagram, whose curve is Kr = (1 - Lr^2.5)^0.2, cut off at Lr = 1.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="Kr">The stress intensity over the toughness.</param>
/// <param name="Lr">The reference stress over the yield strength.</param>
public readonly record struct AssessmentPoint<T>(T Kr, T Lr) where T : struct, IReal<T>
{
    /// <summary>The factor on the stress that would put the point on the curve.</summary>
    /// <remarks>Along a ray the curve is a quadratic in this factor to the power 2.5.</remarks>
    public T ReserveFactor => T.Pow(0.5 * (T.Pow(Lr, 2.5) + T.Sqrt(T.Pow(Lr, 5.0) + 4 * T.Pow(Kr, 5.0))), -0.4);

    /// <summary>The limit state: the distance to the curve along the ray from the origin, negative outside.</summary>
    public T Margin => (ReserveFactor - 1) * T.Sqrt(Kr * Kr + Lr * Lr);

    /// <summary>The polar angle in radians: near 0 for plastic collapse, near pi/2 for brittle fracture.</summary>
    public T Angle => T.Atan2(Kr, Lr);
}
