namespace HpcReliability;

/// <summary>The hardware that draws the samples.</summary>
public enum Backend
{
    /// <summary>
    /// A real GPU if the job is large enough to repay compiling for it, and otherwise <see cref="Simd"/>.
    /// </summary>
    Auto,

    /// <summary>The CPU's vector instructions.</summary>
    Simd,

    /// <summary>An NVIDIA GPU.</summary>
    Cuda,

    /// <summary>An OpenCL device with double precision.</summary>
    OpenCL,

    /// <summary>ILGPU's CPU accelerator, for stepping through the device kernel in a debugger.</summary>
    IlgpuCpu,
}
