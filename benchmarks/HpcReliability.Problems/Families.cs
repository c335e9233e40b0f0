using HpcReliability.Problems.Modes;

namespace HpcReliability.Problems;

/// <summary>The kinds of mode, and the systems that are made of them.</summary>
internal static class Families
{
    public static readonly (string Name, Func<Draft, double, Mode> Draw)[] Modes =
    [
        ("margin", (d, _) => Smooth.Margin(d)), ("linear", (d, _) => Smooth.Linear(d)),
        ("powerlaw", (d, _) => Smooth.PowerLaw(d)), ("twosided", (d, _) => Smooth.TwoSided(d)),
        ("parabola", (d, _) => Smooth.Parabola(d)), ("chisquare", (d, _) => Broad.ChiSquare(d)),
        ("products", (d, _) => Broad.Products(d)), ("exponentials", (d, _) => Broad.Exponentials(d)),
        ("chain", (d, _) => Members.Chain(d)), ("annual", (d, _) => Members.AnnualMaxima(d)),
        ("strongest", (d, _) => Members.Strongest(d)), ("koutofn", (d, _) => Members.KOutOfN(d)),
        ("bundle", (d, _) => Members.Bundle(d)), ("accidents", Hidden.Accidents), ("barriers", Hidden.Barriers),
        ("scenario", Hidden.Scenario), ("hinge", Hidden.Hinge), ("lockin", Hidden.LockIn), ("band", Narrow.Band),
        ("oblique", Narrow.Oblique), ("ratio", Narrow.Ratio), ("resonance", Narrow.Resonance),
        ("heavysum", (d, _) => HeavySum.Draw(d)), ("walk", (d, _) => Walk.Draw(d)),
    ];

    /// <summary>One round of a set: each of the 24 modes alone, and 36 systems.</summary>
    public static readonly string[] Round =
    [
        .. Modes.Chunk(4).SelectMany((four, i) => four.Select(mode => mode.Name).Concat(i % 2 == 0
            ? ["series", "minor", "mixed", "series", "minor", "links"]
            : ["series", "minor", "mixed", "series", "parallel", "strands"])),
    ];

    public static Part Draw(string family, Draft draft, double target)
    {
        return family switch
        {
            "series" => Gate.Draw(true, target, Alike(draft.Whole(2, 3)), AnyMode),
            "minor" => Gate.Draw(true, target, [1, .. Draft.Many(draft.Whole(1, 2), Minor)], AnyMode),
            "parallel" => Gate.Draw(false, target, Alike(draft.Whole(2, 3)), AnyMode),
            "mixed" => Mixed(draft.Chance(0.6)),
            "links" => Gate.Draw(true, target, Draft.Many(draft.Whole(5, 20), Minor), Margin),
            "strands" => Gate.Draw(false, target, Alike(draft.Whole(3, 6)), Margin),
            _ => Named(family, target),
        };

        double[] Alike(int count) => Draft.Many(count, () => draft.Between(1, 2));

        double Minor() => draft.LogBetween(0.011, 0.11);

        Part AnyMode(int index, double pf) => Named(draft.Pick(Modes).Name, pf);

        Part Margin(int index, double pf) => Named("margin", pf);

        // (a & b) | c, where the pair may be a minor cause, or (a | b) & c.
        Part Mixed(bool isSeries) => Gate.Draw(
            isSeries, target, isSeries && draft.Chance(0.4) ? [Minor(), 1] : Alike(2),
            (index, pf) => index == 0 ? Gate.Draw(!isSeries, pf, Alike(2), AnyMode) : AnyMode(index, pf));

        Part Named(string name, double pf)
        {
            Mode mode = Modes.Single(kind => kind.Name == name).Draw(draft, pf);
            mode.Kind = name;
            return mode;
        }
    }
}
