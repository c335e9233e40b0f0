using System.Runtime.Loader;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace HpcReliability.Backends.Devices.Discovery;

/// <summary>The devices of this machine. Each driver is asked once, and only when its back end is wanted.</summary>
internal static class DeviceCatalog
{
    private static readonly Dictionary<Backend, Device[]> Known = [];

    // ILGPU asks for libcuda.so and libOpenCL.so, which a machine with only a driver does not have.
    static DeviceCatalog() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll +=
        (asking, name) => asking != typeof(Context).Assembly ? 0 : name switch
        {
            "cuda" => Drivers.Load(Backend.Cuda),
            "OpenCL" => Drivers.Load(Backend.OpenCL),
            _ => 0,
        };

    public static IReadOnlyList<DeviceInfo> List(Backend kind) =>
    [
        .. DevicesOf(kind).Select((device, index) => new DeviceInfo(kind, index, NameOf(device))
        {
            IsGpu = device is CudaDevice || (device is CLDevice { DeviceType: var type } && IsGpu(type)),
            Multiprocessors = Math.Max(device.NumMultiprocessors, 1),
            MemoryBytes = device is CPUDevice ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes : device.MemorySize,
            Unfit = device switch
            {
                CLDevice { Capabilities.Float64: false } => "it has no double precision",
                CudaDevice { InstructionSet: null } => "NVIDIA's driver is too old for it, or ILGPU does not know it",
                _ => null,
            },
        }),
    ];

    public static Accelerator Open(DeviceInfo info, Context context)
    {
        Device device = DevicesOf(info.Kind)[info.Index];
        if (device is CLDevice openCL)
        {
            // ILGPU refuses a device without the generic address space, such as PoCL. These kernels never use it.
            typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
                .SetValue(openCL.Capabilities, true);
        }

        return device.CreateAccelerator(context);
    }

    private static string NameOf(Device device) =>
        device is CPUDevice ? "ILGPU's CPU accelerator, for debugging" : device.Name.Trim('\0', ' ');

    private static bool IsGpu(CLDeviceType type) =>
        type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU) && !type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU);

    private static Device[] DevicesOf(Backend kind)
    {
        lock (Known)
        {
            if (!Known.TryGetValue(kind, out Device[]? devices))
            {
                Known[kind] = devices = kind switch
                {
                    // The smallest that ILGPU allows, so that a debugger has few threads to follow.
                    Backend.IlgpuCpu => [new CPUDevice(2, 1, 1)],
                    _ when Drivers.Load(kind) == 0 => [],
                    Backend.Cuda => [.. CudaDevice.GetDevices(_ => true)],
                    _ => [.. CLDevice.GetDevices(_ => true)],
                };
            }

            return devices;
        }
    }
}
