using HpcReliability.Backends.Devices.Discovery;

namespace HpcReliability;

/// <summary>Hardware that can draw samples.</summary>
public sealed record ComputeDevice
{
    internal ComputeDevice() { }

    /// <summary>The value of <see cref="AnalysisOptions.Backend"/> that reaches it.</summary>
    public Backend Backend { get; internal init; }

    /// <summary>The value of <see cref="AnalysisOptions.Device"/>; null for a back end that takes none.</summary>
    public int? Index { get; internal init; }

    /// <summary>The name that its driver gives, or the CPU's instruction set.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Whether it is a GPU.</summary>
    public bool IsGpu { get; internal init; }

    /// <summary>Why it cannot be used; null if it can.</summary>
    public string? Problem { get; internal init; }

    internal static IEnumerable<ComputeDevice> Of(Backend kind) =>
        new DeviceSurvey(Environment.ProcessorCount).List(kind).Select(device => new ComputeDevice
        {
            Backend = device.Kind,
            Index = device.HasDriver ? device.Index : null,
            Name = device.Name,
            IsGpu = device.IsGpu,
            Problem = device.Unfit,
        });
}
