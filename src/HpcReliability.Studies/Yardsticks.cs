namespace HpcReliability.Studies;

/// <summary>
/// What a paper's words are taken to mean. One scale serves every claim of every study, so that no threshold can be
/// chosen to suit an outcome.
/// </summary>
internal static class Yardsticks
{
    public const double SameBeta = 0.05, MuchBeta = 0.5, Negligible = Simplification.Tolerance;
    public const double Alike = 0.1, Reproduced = 0.01;

    public static IReadOnlyList<(string Words, string Test, string Reason)> All { get; } =
    [
        ("The same beta", "Within 0.05", "Targets for beta are stated to one decimal."),
        ("A much higher or lower beta", "By more than 0.5", "That is the step between EN 1990's reliability classes."),
        ("Negligible, or may be a constant", "Under 3%", "The limit by which 'hpcrel sensitivity' fixes a variable."),
        ("Other values are alike, or close", "Within 10%", "They agree to about one significant digit."),
        ("A computed number", "Within 1%", "It agrees to about two significant digits, whatever method gave it."),
        ("A round number", "Within half a unit of its digit", "A value that near would have been rounded to it."),
        ("A range, a sign or an order", "As stated", "It needs no tolerance."),
    ];

    /// <summary>Whether a value would be rounded to a number that is given in some unit, such as 0.8 in 0.1.</summary>
    public static bool RoundsTo(double value, double stated, double unit) => Math.Abs(value - stated) <= unit / 2;
}
