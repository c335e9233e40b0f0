namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>Lists the hardware that can draw samples. Asking any back end but SIMD loads its driver.</summary>
    /// <param name="backend">The back end to ask; <see cref="Backend.Auto"/> asks all.</param>
    /// <returns>Nothing for a back end whose driver is missing.</returns>
    public static IReadOnlyList<ComputeDevice> Devices(Backend backend = Backend.Auto)
    {
        if (!Enum.IsDefined(backend))
        {
            throw new ArgumentOutOfRangeException(nameof(backend), backend, "Not a back end.");
        }

        IEnumerable<Backend> asked = backend == Backend.Auto ? Enum.GetValues<Backend>().Except([backend]) : [backend];
        return [.. asked.SelectMany(ComputeDevice.Of)];
    }
}
