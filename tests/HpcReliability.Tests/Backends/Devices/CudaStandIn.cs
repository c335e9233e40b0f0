using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using HpcReliability.Backends.Devices.Discovery;

[assembly: AssemblyFixture(typeof(HpcReliability.Tests.Backends.Devices.CudaStandIn))]

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>
/// Where NVIDIA's driver is absent, builds tests/cuda-stand-in and loads it before any test asks for a device. The
/// product then finds it under the driver's name.
/// </summary>
public sealed class CudaStandIn
{
    private static nint library;

    public CudaStandIn()
    {
        if (OperatingSystem.IsLinux() && Drivers.Load(Backend.Cuda) == 0 && Built() is { } path)
        {
            library = NativeLibrary.Load(path);
        }
    }

    /// <summary>For LD_LIBRARY_PATH.</summary>
    internal static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "cuda-stand-in");

    internal static void Require() =>
        Assert.SkipWhen(library == 0, "The stand-in for NVIDIA's driver needs Linux, cc, and no real driver.");

    /// <summary>Kernels that the action compiles will fuse products as if their PTX had no rounding modes.</summary>
    internal static unsafe void IgnoringRounding(Action action)
    {
        Require();
        var ignore = (delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "stand_in_ignore_rounding");
        ignore(1);
        try
        {
            action();
        }
        finally
        {
            ignore(0);
        }
    }

    /// <summary>Null if there is no C compiler.</summary>
    private static string Built()
    {
        string sources = Repository.PathOf("tests/cuda-stand-in"), name = Drivers.LibraryOf(Backend.Cuda);
        string path = Path.Combine(Directory.CreateDirectory(Folder).FullName, name);
        if (File.GetLastWriteTimeUtc(path) > Directory.GetFiles(sources).Max(File.GetLastWriteTimeUtc))
        {
            return path;
        }

        // The compiler itself must fuse nothing. Another test run may be loading the library, hence the rename.
        string fresh = $"{path}.{Environment.ProcessId}";
        string[] arguments =
        [
            "-std=gnu11", "-O3", "-march=native", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden",
            "-shared", "-fPIC", $"-Wl,-soname,{name}", .. Directory.GetFiles(sources, "*.c"), "-lm", "-o", fresh,
        ];
        try
        {
            using var compiler = Process.Start(new ProcessStartInfo("cc", arguments) { RedirectStandardError = true });
            string log = compiler.StandardError.ReadToEnd();
            compiler.WaitForExit();
            Assert.True(compiler.ExitCode == 0, log);
        }
        catch (Win32Exception)
        {
            return null;
        }

        File.Move(fresh, path, overwrite: true);
        return path;
    }
}
