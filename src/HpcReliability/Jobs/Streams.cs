namespace HpcReliability.Jobs;

/// <summary>The generator's streams. Stages that must be independent of each other never share one.</summary>
internal static class Streams
{
    /// <summary>The estimate that is reported. Each further attempt of a verification takes the next stream.</summary>
    public const uint Estimate = 0;

    /// <summary>Where an attempt needs several streams, those of the next begin so much further on.</summary>
    public const int OfAttempt = 0x100;

    public const uint Check = 0x100;
    public const uint CrudePilot = 0x200;
    public const uint CoverSearch = 0x300, UnionPilot = 0x400, Probes = 0x500, OtherCoordinates = 0x600;
    public const uint QuasiFit = 0x700, QuasiPilot = 0x800, RemoteBoxes = 0x900;

    public const uint Pilot = 0x1000;
    public const uint WidenedSearch = 0x2000;
    public const uint Lines = 0x3000;
    public const uint CrossEntropy = 0x4000;
    public const uint Surrogate = 0x7F00, SurrogateGuide = 0x7F01;
    public const uint RareModes = 0x8000;

    /// <summary>Each pass that counts steps in time takes the next stream.</summary>
    public const uint Steps = 0xC000;

    /// <summary>Each independent run of subset simulation takes the next stream.</summary>
    public const uint SubsetSearch = 0x10000;

    /// <inheritdoc cref="SubsetSearch"/>
    public const uint Subset = 0x1000000;
}
