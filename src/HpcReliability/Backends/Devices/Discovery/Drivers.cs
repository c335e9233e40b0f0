using System.Runtime.InteropServices;

namespace HpcReliability.Backends.Devices.Discovery;

/// <summary>Finds the drivers' libraries. Nothing here touches ILGPU, so asking costs a run next to nothing.</summary>
internal static class Drivers
{
    private static readonly string[] LinuxGpuNodes =
        ["/dev/nvidiactl", "/dev/kfd", "/dev/dri", "/dev/dxg", "/dev/mali0"];

    /// <summary>False if there is certainly no GPU to compute on.</summary>
    public static bool MayHaveGpu() =>
        (!OperatingSystem.IsLinux() || Array.Exists(LinuxGpuNodes, Path.Exists)) &&
        (Load(Backend.Cuda) != 0 || Load(Backend.OpenCL) != 0);

    /// <summary>The versioned name: on Linux the plain one exists only with a development package.</summary>
    public static string LibraryOf(Backend kind) => kind switch
    {
        Backend.Cuda => OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1",
        _ when OperatingSystem.IsWindows() => "OpenCL.dll",
        _ => OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL" : "libOpenCL.so.1",
    };

    /// <summary>The library's handle, or 0.</summary>
    public static nint Load(Backend kind) => NativeLibrary.TryLoad(LibraryOf(kind), out nint handle) ? handle : 0;

    /// <summary>Why a back end has no devices at all.</summary>
    public static string WhyNone(Backend kind) => (kind, Load(kind) != 0) switch
    {
        (Backend.Cuda, false) => $"NVIDIA's driver is not installed ({LibraryOf(kind)} was not found)",
        (Backend.Cuda, true) => $"NVIDIA's driver is installed but offers no GPU{CudaStartFault()}; " +
                                "see what nvidia-smi says, and whether CUDA_VISIBLE_DEVICES hides it",
        (_, false) => $"no OpenCL driver is installed ({LibraryOf(kind)} was not found)",
        _ => "the OpenCL loader is installed, but no driver offers a device; install the GPU vendor's OpenCL " +
             "driver, or PoCL (pocl-opencl-icd) to run on the CPU",
    };

    private static unsafe string CudaStartFault()
    {
        bool found = NativeLibrary.TryGetExport(Load(Backend.Cuda), "cuInit", out nint start);
        int error = found ? ((delegate* unmanaged<uint, int>)start)(0) : 0;
        return error == 0 ? "" : $" (cuInit gave error {error})";
    }
}
