using HpcReliability.Compilation;
using HpcReliability.LimitStates;

namespace HpcReliability.Modeling.Formulas;

/// <summary>The built-in limit states, by the names that formulas call them. docs/limit-states.md lists them.</summary>
internal static class LimitStateFunctions
{
    private const string Paris = "initial_size, critical_size, rate, m, stress_range, Y, K0";
    private const string Joint = "C, stress_error, joint_factor, initial_depth, final_depth, m, n, xi, cycles";
    private const string Tank = "level, radius, wall, plate, unit_weight, endurance, poisson, fillings, curve_constant";

    public static IReadOnlyList<Function> All { get; } =
    [
        Of("fad", "Kr, Lr", x => new AssessmentPoint<Node>(x[0], x[1]).Margin),
        Diagram("fad_shortcut", "a", x => CrackGeometry.Shortcut(x[0])),
        Diagram("fad_plate_surface", "a, c, t, b", x => CrackGeometry.PlateSurface(x[0], x[1], x[2], x[3])),
        Diagram("fad_plate_through", "a, b", x => CrackGeometry.PlateThrough(x[0], x[1])),
        Diagram("fad_plate_through_printed", "a, b, t", x => CrackGeometry.PlateThroughAsPrinted(x[0], x[1], x[2])),
        Diagram("fad_pipe_axial_surface", "a, Ri, t", x => CrackGeometry.PipeAxialSurface(x[0], x[1], x[2])),
        Diagram("fad_pipe_axial_through", "a, R, t", x => CrackGeometry.PipeAxialThrough(x[0], x[1], x[2])),
        Diagram("fad_pipe_circumferential", "a, R, t", x => CrackGeometry.PipeCircumferential(x[0], x[1], x[2])),
        Diagram(
            "fad_pipe_circumferential_printed",
            "a, R, t",
            x => CrackGeometry.PipeCircumferentialAsPrinted(x[0], x[1], x[2])),
        Of("pipe_pressure_stress", "pressure, Ri, t", x => CrackGeometry.PressureStress(x[0], x[1], x[2])),
        Of("paris", Paris + ", cycles", x => ParisOf(x).Margin(x[7])),
        Of("paris_life", Paris, x => ParisOf(x).Life),
        Of("offshore_joint", Joint + ", Sm", x =>
            new OffshoreJoint<Node>(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8]).Margin(x[9])),
        TankDamage("tank_damage_uniform", LevelPattern.Uniform),
        TankDamage("tank_damage_low", LevelPattern.MostlyLow),
        TankDamage("tank_damage_high", LevelPattern.MostlyHigh),
        TankDamage("tank_damage_parabolic", LevelPattern.Parabolic),
        Of("tank_curve_constant", "mean_endurance, ductility", x => TankPlate.CurveConstant(x[0], x[1])),
    ];

    private static Function Of(string name, string signature, Func<Node[], Node> apply)
    {
        int count = signature.Split(',').Length;
        return new Function(name, count, count, apply) { Signature = signature };
    }

    private static Function Diagram(string name, string dimensions, Func<Node[], Crack<Node>> crack) => Of(
        name,
        "stress, toughness, yield_strength, " + dimensions,
        x => AssessmentDiagram.Assess(crack(x[3..]), x[0], x[1], x[2]).Margin);

    private static ParisLaw<Node> ParisOf(Node[] x) => new(x[0], x[1], x[2], x[3], x[4], x[5], x[6]);

    private static Function TankDamage(string name, LevelPattern pattern) =>
        Of(name, Tank, x => new TankPlate<Node>(x[0], x[1], x[2], x[3], x[4], x[5], x[6]).Damage(pattern, x[7], x[8]));
}
