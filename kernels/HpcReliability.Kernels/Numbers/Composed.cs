namespace HpcReliability.Kernels;

/// <summary>
/// Functions that are made of others, and so have their derivatives, bounds and branches. <see cref="IReal{T}"/> says
/// what each means.
/// </summary>
internal static class Composed
{
    public static T Radians<T>(T degrees) where T : struct, IReal<T> => degrees * (Math.PI / 180);

    public static T Degrees<T>(T radians) where T : struct, IReal<T> => radians * (180 / Math.PI);

    // An angle that is known is first reduced in degrees, so that sind(180) and cosd(90) are exactly 0.
    public static T SinD<T>(T degrees) where T : struct, IReal<T>
    {
        double halfTurns = Math.Round(T.Known(degrees) / 180 ?? 0);
        return T.Sin(Radians(halfTurns == 0 ? degrees
            : double.IsOddInteger(halfTurns) ? 180 * halfTurns - degrees
            : degrees - 180 * halfTurns));
    }

    public static T CosD<T>(T degrees) where T : struct, IReal<T> =>
        T.Known(degrees) is null ? T.Cos(Radians(degrees)) : SinD(90 - T.Abs(degrees));

    public static T TanD<T>(T degrees) where T : struct, IReal<T> =>
        T.Known(degrees) is null ? T.Tan(Radians(degrees)) : SinD(degrees) / CosD(degrees);

    public static T Cot<T>(T x) where T : struct, IReal<T> => 1 / T.Tan(x);

    public static T Sign<T>(T x) where T : struct, IReal<T> => T.If(x < 0, -1, T.If(x > 0, 1, 0));

    public static T Ceiling<T>(T x) where T : struct, IReal<T> => 0 - T.Floor(-x);

    public static Condition<T> Equal<T>(T a, T b) where T : struct, IReal<T> => a <= b & b <= a;
}
