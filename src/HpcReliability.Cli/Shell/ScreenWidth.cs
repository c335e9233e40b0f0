using System.Runtime.InteropServices;

namespace HpcReliability.Cli.Shell;

/// <summary>The width of the terminal on standard error.</summary>
internal static unsafe partial class ScreenWidth
{
    public const int Usual = 80;

    private const int StandardError = 2;
    private const nuint GetWindowSize = 0x5413;

    /// <summary>It is asked each time, since a window may be resized.</summary>
    public static int Now()
    {
        // Console.WindowWidth measures standard output, and on Linux switches the terminal's mode.
        ushort* size = stackalloc ushort[4];
        int width = !OperatingSystem.IsLinux() ? (Console.IsOutputRedirected ? 0 : Console.WindowWidth)
            : Control(StandardError, GetWindowSize, size) == 0 ? size[1]
            : 0;
        return width > 0 ? width : Usual;
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, ushort* rowsAndColumns);
}
