using HpcReliability.Numerics;
using HpcReliability.Tests.Support;

namespace HpcReliability.Tests.Analyses.Costly;

/// <summary>examples/calculix with the real program, against the beam theory of a two-hinged portal frame.</summary>
public sealed class CalculixTests
{
    private const double Height = 4000, Span = 8000, Width = 140, Depth = 450;

    // CalculiX makes beams of solid elements, whose corners are a little stiffer. That moves Pf by about this share.
    private const double OfMesh = 0.02;

    [Fact]
    public void TheFrameHasThePfOfBeamTheory()
    {
        RunningTool.SkipWithout("ccx");
        ToolOutput output = Hpcrel.Run(
            "verify", Repository.PathOf("examples/calculix/frame.toml"), "--format=json", "--solver-jobs=2",
            "--solver", $"frame=python3 '{Repository.PathOf("examples/calculix/frame.py")}'");

        Assert.Equal(0, output.Exit);
        Assert.Equal(1, output.Number("pf") / ExactPf(), 3 * output.Number("cov") + OfMesh);
        Assert.Equal(StiffnessBeta(), output.Number("form.design_points.0.beta"), 0.01);
        Assert.InRange(output.Number("solver_calls"), 1, 200);
        ResultSchema.AssertConforms(output);
    }

    // Given the wind, the two modes are independent.
    private static double ExactPf() => SolverModels.MeanOver(u =>
    {
        double knee = SolverModels.MeanOver(v =>
        {
            double thrust = Wind(u) / 2 + 3 * 50e3 * (1 + 0.15 * v) * Span / (8 * Height * (2 * Height / Span + 3));
            return thrust > 0 ? StandardNormal.Cdf(Score(Height * thrust, 95e6, 0.15)) : 0;
        });
        return knee + (1 - knee) * StandardNormal.Cdf(ScoreOfLeastModulus(u));
    });

    private static double StiffnessBeta() =>
        Enumerable.Range(0, 5000).Select(i => i / 1000.0).Min(u => double.Hypot(u, ScoreOfLeastModulus(u)));

    // The sway times E, by virtual work: bending, shear with G = E / 2, and the columns' axial force.
    private static double ScoreOfLeastModulus(double u)
    {
        double area = Width * Depth, inertia = area * Depth * Depth / 12;
        double sway = Wind(u) * (Height * Height * (2 * Height + Span) / (12 * inertia)
            + (Height / 2 + Height * Height / Span) / (5.0 / 6 * area / 2)
            + 2 * Math.Pow(Height, 3) / (Span * Span * area));
        return Score(sway / (Height / 150), 12e3, 0.13);
    }

    private static double Wind(double u)
    {
        const double EulerGamma = 0.5772156649;
        double logCdf = u > 5 ? -StandardNormal.Cdf(-u) : Math.Log(StandardNormal.Cdf(u));
        return 6e3 * (1 - 0.25 * Math.Sqrt(6) / Math.PI * (EulerGamma + Math.Log(-logCdf)));
    }

    // The standard normal value of a lognormal one.
    private static double Score(double x, double mean, double cov)
    {
        double variance = Math.Log(1 + cov * cov);
        return (Math.Log(x / mean) + variance / 2) / Math.Sqrt(variance);
    }
}
