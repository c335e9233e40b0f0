namespace HpcReliability;

/// <summary>A device is missing, unfit or disagrees with the CPU, so that the analysis cannot run as asked.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message, Exception? cause = null) : base(message, cause) { }

    /// <summary>Whether the device ran, and gave wrong numbers.</summary>
    internal bool IsDisagreement { get; init; }
}
