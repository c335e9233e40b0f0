using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Fad;

/// <summary>
/// A row of Tables 6-2 to 6-5, with the factors on stress, toughness and crack size that the thesis prints.
/// </summary>
internal sealed record FactorCase(string Geometry, double Beta, double StressCov, double[] Fracture, double[] Collapse)
{
    /// <summary>In the order of Figs 6-1 to 6-16.</summary>
    public static IReadOnlyList<FactorCase> Published { get; } =
    [
        new("G2", 2, 0.1, [1.02, 2, 1.145], [1.22, 1.01, 1.18]),
        new("G2", 3.09, 0.1, [1.025, 4, 1.16], [1.46, 1.05, 1.25]),
        new("G2", 2, 0.3, [1.32, 1.4, 1.14], [1.72, 1.001, 1.085]),
        new("G2", 3.09, 0.3, [1.4, 3.4, 1.16], [2.44, 1.05, 1.16]),
        new("G1", 2, 0.1, [1.03, 2, 1], [1.24, 1.05, 1.05]),
        new("G1", 3.09, 0.1, [1.03, 4.2, 1], [1.49, 1.05, 1.08]),
        new("G1", 2, 0.3, [1.2, 1.6, 1], [1.7, 1.02, 1.02]),
        new("G1", 3.09, 0.3, [1.3, 3.4, 1], [2.47, 1.05, 1.04]),
        new("G3", 2, 0.1, [1.02, 1.95, 1.17], [1.23, 1.1, 1.05]),
        new("G3", 3.09, 0.1, [1.03, 4, 1.19], [1.49, 1.05, 1.05]),
        new("G3", 2, 0.3, [1.35, 1.6, 1.15], [1.74, 1.02, 1.02]),
        new("G3", 3.09, 0.3, [1.4, 3.3, 1.18], [2.47, 1.05, 1.05]),
        new("G4", 2, 0.1, [1.03, 2, 1.14], [1.24, 1.1, 1.05]),
        new("G4", 3.09, 0.1, [1.03, 4, 1.16], [1.49, 1.05, 1.03]),
        new("G4", 2, 0.3, [1.35, 1.6, 1.13], [1.73, 1.03, 1.02]),
        new("G4", 3.09, 0.3, [1.4, 3.3, 1.15], [2.47, 1.05, 1.03]),
    ];

    /// <summary>The row's reliability problem at a toughness ratio B, with A still to be chosen.</summary>
    public FadCase At(StudyRun run, double b) => new(
        Geometry switch
        {
            "G1" => Fad.Geometry.G1(run["psf.b"], run["psf.G1.c"], run["psf.G1.t"]),
            "G2" => Fad.Geometry.G2(run["psf.b"]),
            "G3" => Fad.Geometry.G3(run["psf.G3.Ri"], run["psf.G3.t"]),
            _ => Fad.Geometry.G4(run["psf.G4.R"], run["psf.G4.t"]),
        },
        new Scatter("psf", StressCov, run["psf.toughness"], run["psf.yield"], run["psf.crack"]),
        run["psf.size"], 1, b);

    /// <summary>What API 579 gives for that problem.</summary>
    public PartialFactors CodeFactors(StudyRun run, double b) =>
        Api579.Factors(Beta, StressCov, run["psf.size"], Api579.Rky(b, 1));
}
