using System.Globalization;

namespace HpcReliability.Tests.Support;

/// <summary>How many random cases a property gets.</summary>
internal static class Trials
{
    // The first cases stay the same when there are more.
    private static readonly int Factor =
        int.Parse(Environment.GetEnvironmentVariable("HPCREL_TEST_TRIALS") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>The usual number, times HPCREL_TEST_TRIALS for a longer search by hand.</summary>
    public static int Of(int usual) => usual * Factor;
}
