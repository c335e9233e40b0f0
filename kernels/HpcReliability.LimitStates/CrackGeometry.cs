using static HpcReliability.LimitStates.Guarded;

namespace HpcReliability.LimitStates;

/// <summary>A crack in a component, as the assessment diagram needs it.</summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="Size">The crack size a.</param>
/// <param name="Y">The shape factor of the stress intensity, Y * stress * sqrt(pi * a).</param>
/// <param name="L">The shape factor of the reference stress, L * stress.</param>
public readonly record struct Crack<T>(T Size, T Y, T L) where T : struct, IReal<T>;

/// <summary>
/// Shape factors of cracked plates and pipes under primary stress, as collected by Obuki (2011). Lengths are in any
/// one unit. A model warns if its means lie outside a formula's range; single samples are extrapolated.
/// </summary>
public static class CrackGeometry
{
    private const string PlateSurfaceName = "a surface crack in a plate";
    private const string AxialSurfaceName = "an axial surface crack in a pipe";
    private const string CircumferentialName = "a circumferential through crack in a pipe";

    /// <summary>Y = L = 1, from which API 579 derives its partial safety factors.</summary>
    public static Crack<T> Shortcut<T>(T size) where T : struct, IReal<T> => new(size, 1.0, 1.0);

    /// <summary>
    /// The deepest point of a semi-elliptical surface crack in a plate (Newman and Raju). Valid for a/t up to 0.8,
    /// a/c up to 2 and c/b up to 0.5.
    /// </summary>
    public static Crack<T> PlateSurface<T>(T depth, T halfLength, T thickness, T halfWidth) where T : struct, IReal<T>
    {
        new ValidityRange(PlateSurfaceName, "a/t", 0, 0.8).Note(depth / thickness);
        new ValidityRange(PlateSurfaceName, "a/c", 0, 2).Note(depth / halfLength);
        new ValidityRange(PlateSurfaceName, "c/b", 0, 0.5).Note(halfLength / halfWidth);

        T a = Positive(depth), c = Positive(halfLength), t = Positive(thickness);
        T x = a / t, x2 = x * x, p = a / c, q = c / a;
        T shallow = 1.13 - 0.09 * p + (0.89 / (0.2 + p) - 0.54) * x2
            + (0.5 - 1 / (0.65 + p) + 14 * T.Pow(1 - p, 24.0)) * x2 * x2;
        T deep = q * (1 + 0.04 * q) + T.Pow(q, 4.5) * x2 * (0.2 - 0.11 * x2);
        T width = Positive(T.Cos(T.Min(Math.PI / 2 * c / halfWidth * T.Sqrt(x), Math.PI / 2)));

        // Each branch is smooth through a = c, so that FORM can start there: a semicircular crack is a common case.
        T y = T.If(a <= c, shallow / EllipticIntegral(p), deep / EllipticIntegral(q)) / T.Sqrt(width);
        return new(depth, y, T.Pow(Positive(1 - a * c / (t * (c + t))), -0.43));
    }

    /// <summary>A short centre crack of total length a through a plate (Shih). Valid for a/(2b) up to 0.15.</summary>
    public static Crack<T> PlateThrough<T>(T length, T halfWidth) where T : struct, IReal<T>
    {
        new ValidityRange("a through crack in a plate", "a/(2b)", 0, 0.15).Note(length / (2 * halfWidth));
        return new(length, Math.Sqrt(0.5), 2 * halfWidth / Positive(2 * halfWidth - T.Max(length, 0.0)));
    }

    /// <summary>
    /// <see cref="PlateThrough"/> as the thesis prints it, with a stray thickness in mm in L. It is wrong unless that
    /// is 1, and serves only to regenerate the thesis' figures.
    /// </summary>
    public static Crack<T> PlateThroughAsPrinted<T>(T length, T halfWidth, T thickness) where T : struct, IReal<T>
    {
        Crack<T> corrected = PlateThrough(length, halfWidth);
        return corrected with { L = corrected.L * thickness };
    }

    /// <summary>
    /// A long axial crack on the inner surface of a pipe (Zahoor), under the stress of <see cref="PressureStress"/>.
    /// Valid for a/t from 0.05 to 0.8 and Ri/t from 5 to 20.
    /// </summary>
    public static Crack<T> PipeAxialSurface<T>(T depth, T innerRadius, T thickness) where T : struct, IReal<T>
    {
        T slenderness = innerRadius / thickness;
        new ValidityRange(AxialSurfaceName, "a/t", 0.05, 0.8).Note(depth / thickness);
        new ValidityRange(AxialSurfaceName, "Ri/t", 5, 20).Note(slenderness);

        T a = T.Max(depth, 0.0), x2 = T.Pow(a / thickness, 2.0);
        T k = WallFactor(slenderness, 0.2 * slenderness - 1);
        T l = Math.Sqrt(0.75) * (innerRadius + a) / Positive(thickness - a);
        return new(depth, 1.1 + k * x2 * (4.951 + 1.092 * x2), l / PressureStress(1.0, innerRadius, thickness));
    }

    /// <summary>The stress 2 p Ro^2 / (Ro^2 - Ri^2) that goes with <see cref="PipeAxialSurface"/>.</summary>
    public static T PressureStress<T>(T pressure, T innerRadius, T thickness) where T : struct, IReal<T> =>
        2 * pressure * T.Pow(innerRadius + thickness, 2.0) / (thickness * (2 * innerRadius + thickness));

    /// <summary>
    /// An axial crack of total length a through a pipe's wall, under hoop stress (ASME Code Case N-513). Valid for
    /// a/sqrt(R t) up to 10.
    /// </summary>
    public static Crack<T> PipeAxialThrough<T>(T length, T meanRadius, T thickness) where T : struct, IReal<T>
    {
        T relativeLength = length / T.Sqrt(meanRadius * thickness);
        new ValidityRange("an axial through crack in a pipe", "a/sqrt(R t)", 0, 10).Note(relativeLength);

        // Beyond its range the polynomial for Y turns down, which would make a longer crack safer.
        T half = T.Max(0.5 * relativeLength, 0.0), n = T.Min(half, 5.0), n2 = half * half;
        T y = 1 + n * (0.072449 + n * (0.64856 + n * (-0.2327 + n * (0.038154 - 0.0023487 * n))));
        return new(length, Math.Sqrt(0.5) * y, T.Sqrt(1 + n2 * (1.2987 + n2 * (-0.026905 + 5.3549e-4 * n2))));
    }

    /// <summary>
    /// A circumferential crack of total length a through a pipe's wall, under axial tension (Zahoor). Valid for
    /// a/(2 pi R) up to 0.55 and R/t from 5 to 20.
    /// </summary>
    public static Crack<T> PipeCircumferential<T>(T length, T meanRadius, T thickness) where T : struct, IReal<T> =>
        Circumferential(length, meanRadius, thickness, 18.773);

    /// <summary><see cref="PipeCircumferential"/> with the thesis' misprint of 18.73 for Zahoor's 18.773.</summary>
    public static Crack<T> PipeCircumferentialAsPrinted<T>(T length, T meanRadius, T thickness)
        where T : struct, IReal<T> => Circumferential(length, meanRadius, thickness, 18.73);

    private static Crack<T> Circumferential<T>(T length, T meanRadius, T thickness, double coefficient)
        where T : struct, IReal<T>
    {
        T slenderness = meanRadius / thickness;
        new ValidityRange(CircumferentialName, "a/(2 pi R)", 0, 0.55).Note(length / (2 * Math.PI * meanRadius));
        new ValidityRange(CircumferentialName, "R/t", 5, 20).Note(slenderness);

        T halfAngle = Positive(length) / (2 * meanRadius), x = halfAngle * (1 / Math.PI);
        T k = WallFactor(slenderness, 0.4 * slenderness - 3);
        T y = 1 + k * (5.3303 * T.Pow(x, 1.5) + coefficient * T.Pow(x, 4.24));
        return new(length, Math.Sqrt(0.5) * y, Math.PI / Positive(2 * T.Acos(0.5 * T.Sin(halfAngle)) - halfAngle));
    }

    // Newman and Raju's sqrt(Q), for an ellipse with this ratio of its short axis to its long one.
    private static T EllipticIntegral<T>(T aspect) where T : struct, IReal<T> =>
        T.Sqrt(1 + 1.464 * T.Pow(aspect, 1.65));

    // The fit turns negative for a wall thicker than half the radius, far outside its range.
    private static T WallFactor<T>(T slenderness, T thinWall) where T : struct, IReal<T> =>
        T.Sqrt(T.Sqrt(T.If(slenderness <= 10.0, T.Max(0.125 * slenderness - 0.25, 0.0), thinWall)));
}
