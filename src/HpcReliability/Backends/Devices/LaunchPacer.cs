namespace HpcReliability.Backends.Devices;

/// <summary>
/// Sizes launches by the measured speed: as large as fills the device many times over, yet far shorter than the two
/// seconds after which a display driver resets it. The sizes change no sum.
/// </summary>
/// <param name="fewestTiles">Keeps every multiprocessor busy. A smaller launch would take just as long.</param>
/// <param name="mostTiles">What memory allows.</param>
internal sealed class LaunchPacer(int fewestTiles, int mostTiles)
{
    public const double SecondsInLaunch = 0.04;

    /// <summary>The host waits, and looks for a cancellation, once for each wave of launches.</summary>
    public const double SecondsInWave = 0.12;

    private const int FastestGrowth = 8, MostInWave = 64;

    public int Tiles { get; private set; } = Math.Min(fewestTiles, mostTiles);

    public int LaunchesInWave { get; private set; } = 1;

    /// <param name="tiles">The samples of a finished wave, in whole tiles.</param>
    /// <param name="seconds">How long it took.</param>
    public void Record(double tiles, double seconds)
    {
        // A wave that left the device partly idle says nothing about its speed.
        if (tiles < Tiles / 2.0)
        {
            return;
        }

        double rate = tiles / Math.Max(seconds, 1e-6);
        double wanted = Math.Min(rate * SecondsInLaunch, (double)FastestGrowth * Tiles);
        Tiles = (int)Math.Min(Math.Max(Math.Floor(wanted / fewestTiles), 1) * fewestTiles, mostTiles);
        LaunchesInWave = (int)Math.Clamp(rate * SecondsInWave / Tiles, 1, MostInWave);
    }
}
