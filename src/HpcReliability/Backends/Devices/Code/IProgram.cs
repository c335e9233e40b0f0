using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>A graph on a device.</summary>
internal interface IProgram
{
    static abstract bool MayHaveEvents { get; }

    /// <summary>Returns g, and writes the events to their rows. It asks for each pair at most once.</summary>
    static abstract double Run<TSample>(TSample sample, Workspace space, ArrayView<int> code, Launch launch)
        where TSample : struct, ISample<TSample>;
}
