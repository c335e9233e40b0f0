using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Fad;

/// <summary>A cracked component: the model-file function that assesses it, and its dimensions in mm.</summary>
/// <param name="Name">The thesis' five geometries are G1 to G5.</param>
/// <param name="Function">The name of the function.</param>
/// <param name="Span">The half-width b of a plate, or the radius of a pipe.</param>
/// <param name="Thickness">The thickness t.</param>
/// <param name="HalfLength">The half-length c of a surface crack in a plate.</param>
internal sealed record Geometry(
    string Name, string Function, double Span = 0, double Thickness = 0, double HalfLength = 0)
{
    public static Geometry Shortcut { get; } = new("shortcut", "fad_shortcut");

    /// <summary>What the function takes after the crack size.</summary>
    public double[] Dimensions => Name switch
    {
        "shortcut" => [],
        "G1" => [HalfLength, Thickness, Span],
        "G2" => [Span],
        _ => [Span, Thickness],
    };

    /// <summary>The mean crack sizes that sweeps cover: the range of validity, and up to 20 mm for G4 and G5.</summary>
    public (double From, double To) Sizes => Name switch
    {
        "G1" => (0.1, Math.Min(0.8 * Thickness, 2 * HalfLength)),
        "G2" or "G2 as printed" => (0.1, 0.3 * Span),
        "G3" => (0.05 * Thickness, 0.8 * Thickness),
        _ => (0.2, 20),
    };

    public static Geometry G1(double b, double c, double t) => new("G1", "fad_plate_surface", b, t, c);

    public static Geometry G2(double b) => new("G2", "fad_plate_through", b);

    public static Geometry G2(double b, double t, bool printed) =>
        printed ? new("G2 as printed", "fad_plate_through_printed", b, t) : G2(b);

    public static Geometry G3(double innerRadius, double t) => new("G3", "fad_pipe_axial_surface", innerRadius, t);

    public static Geometry G4(double radius, double t) => new("G4", "fad_pipe_axial_through", radius, t);

    public static Geometry G5(double radius, double t, bool printed = false) =>
        new("G5", printed ? "fad_pipe_circumferential_printed" : "fad_pipe_circumferential", radius, t);

    public Crack<Real> CrackOf(Real size) => Function switch
    {
        "fad_plate_surface" => CrackGeometry.PlateSurface(size, HalfLength, Thickness, Span),
        "fad_plate_through" => CrackGeometry.PlateThrough(size, Span),
        "fad_plate_through_printed" => CrackGeometry.PlateThroughAsPrinted(size, Span, Thickness),
        "fad_pipe_axial_surface" => CrackGeometry.PipeAxialSurface(size, Span, Thickness),
        "fad_pipe_axial_through" => CrackGeometry.PipeAxialThrough(size, Span, Thickness),
        "fad_pipe_circumferential" => CrackGeometry.PipeCircumferential(size, Span, Thickness),
        "fad_pipe_circumferential_printed" => CrackGeometry.PipeCircumferentialAsPrinted(size, Span, Thickness),
        _ => CrackGeometry.Shortcut(size),
    };

    /// <summary>Each dimension with its symbol, such as "t = 5".</summary>
    public string[] Labels => Name switch
    {
        "shortcut" => [],
        "G1" => [$"b = {Span}", $"c = {HalfLength}", $"t = {Thickness}"],
        "G2" => [$"b = {Span}"],
        "G2 as printed" => [$"b = {Span}", $"t = {Thickness}"],
        _ => [$"{(Name == "G3" ? "Ri" : "R")} = {Span}", $"t = {Thickness}"],
    };

    public override string ToString() =>
        this == Shortcut ? "shortcut, Y = L = 1" : $"{Name}, {string.Join(", ", Labels)} mm";
}
