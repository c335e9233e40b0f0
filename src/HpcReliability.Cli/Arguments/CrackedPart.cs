using HpcReliability.LimitStates;

namespace HpcReliability.Cli.Arguments;

/// <summary>The component that the options of <c>assess</c> describe, in mm and MPa.</summary>
/// <param name="CrackOf">Its crack of any size.</param>
/// <param name="Stress">The mean primary stress.</param>
internal sealed record CrackedPart(Func<Real, Crack<Real>> CrackOf, double Stress)
{
    private static readonly Setting HalfLength =
        new("--half-length", "MM", "Half the length of a plate's surface crack");
    private static readonly Setting HalfWidth = new("--half-width", "MM", "Half the width of a plate");
    private static readonly Setting Radius = new("--inner-radius", "MM", "The inner radius of a pipe");
    private static readonly Setting Thickness = new("--thickness", "MM", "The thickness of the plate or the wall");
    private static readonly Setting MeanStress = new("--stress", "MPA", "The mean primary stress across the crack");
    private static readonly Setting Pressure =
        new("--pressure", "MPA", "The mean pressure instead, for an axial crack");

    private static readonly Shape[] Shapes =
    [
        new("shortcut", [], (a, _) => CrackGeometry.Shortcut(a)),
        new("plate-surface", [HalfLength, Thickness, HalfWidth],
            (a, d) => CrackGeometry.PlateSurface(a, d[0], d[1], d[2])),
        new("plate-through", [HalfWidth], (a, d) => CrackGeometry.PlateThrough(a, d[0])),
        new("pipe-axial-surface", [Radius, Thickness], (a, d) => CrackGeometry.PipeAxialSurface(a, d[0], d[1]))
        {
            StressPerPressure = d => CrackGeometry.PressureStress<Real>(1, d[0], d[1]).Value,
        },
        new("pipe-axial-through", [Radius, Thickness], (a, d) => CrackGeometry.PipeAxialThrough(a, MeanRadius(d), d[1]))
        {
            StressPerPressure = d => MeanRadius(d) / d[1],
        },
        new("pipe-circumferential", [Radius, Thickness],
            (a, d) => CrackGeometry.PipeCircumferential(a, MeanRadius(d), d[1])),
    ];

    public static IEnumerable<string> Names => Shapes.Select(shape => shape.Name);

    public static IReadOnlyList<Setting> Settings => [.. Dimensions, MeanStress, Pressure];

    private static Setting[] Dimensions => [HalfLength, HalfWidth, Radius, Thickness];

    /// <exception cref="UsageException">
    /// The geometry is unknown, or an option is missing or not one of its own.
    /// </exception>
    public static CrackedPart Of(ParsedArguments given)
    {
        string name = given.Operand!;
        Shape shape = Array.Find(Shapes, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException(
                $"There is no geometry '{name}'.{Hint.For(name, Names)} There are {string.Join(", ", Names)}.");
        if (Array.Find(Dimensions, option => given.Has(option) != shape.Takes.Contains(option)) is { } wrong)
        {
            throw new UsageException($"{shape.Name} {(given.Has(wrong) ? "does not take" : "needs")} {wrong.Name}.");
        }

        double[] dimensions = Array.ConvertAll(shape.Takes, option => Positive(given, option));
        double stress = (given.Has(MeanStress), given.Has(Pressure), shape.StressPerPressure) switch
        {
            (true, false, _) => Positive(given, MeanStress),
            (false, true, { } ratio) => Positive(given, Pressure) * ratio(dimensions),
            (_, _, null) => throw new UsageException($"{shape.Name} needs --stress, and does not take --pressure."),
            _ => throw new UsageException($"{shape.Name} needs either --stress or --pressure."),
        };
        return new CrackedPart(size => shape.CrackOf(size, dimensions), stress);
    }

    /// <summary>
    /// The value of an option that was given, within a range that keeps clear of the formulas' guards.
    /// </summary>
    public static double Positive(ParsedArguments given, Setting option) =>
        given.Number(option, value => value is >= 1e-6 and <= 1e9, "a positive number from 1e-6 to 1e9")!.Value;

    private static double MeanRadius(double[] pipe) => pipe[0] + pipe[1] / 2;

    private sealed record Shape(string Name, Setting[] Takes, Func<Real, double[], Crack<Real>> CrackOf)
    {
        public Func<double[], double>? StressPerPressure { get; init; }
    }
}
