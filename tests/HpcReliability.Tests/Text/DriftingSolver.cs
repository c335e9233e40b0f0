namespace HpcReliability.Tests.Text;

/// <summary>
/// A limit state that changes as it is called: Pf halves during each estimate, so the check that follows sees less.
/// </summary>
internal static class DriftingSolver
{
    public const long Samples = 200_000;

    public static double PfAfter(long calls) => 0.8 * Math.Pow(0.5, (double)calls / Samples);

    public static Verification Verify(long settlesAfter)
    {
        long calls = 0;
        Model model = new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1))
            .LimitState("g", x => Reliability.BetaOf(PfAfter(Math.Min(calls++, settlesAfter))) - x[0])
            .Build();
        return Reliability.Verify(model, new() { Samples = Samples, Threads = 1 });
    }
}
