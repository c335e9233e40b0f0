using System.Runtime.InteropServices;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Cli.Mpi;

/// <summary>
/// The few MPI functions that are needed, from Open MPI or from a library with MPICH's interface. Handles are pointers
/// in one and integers in the other, and both travel in a register as <see cref="nint"/>. Return codes are not read:
/// MPI's default is to end the whole job on an error.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    private const int ThreadFunneled = 1, Tag = 0, IntegersInStatus = 16;

    private readonly nint library, world, bytes;
    private readonly int anySource, sourceInStatus;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> send, receive;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> probe;
    private readonly delegate* unmanaged<int*, nint, int*, int> getCount;
    private readonly delegate* unmanaged<nint*, int*, int*, int> test;

    /// <param name="names">As <see cref="LibrarySearch.Candidates"/> gives them.</param>
    /// <param name="protocol">The launcher's.</param>
    /// <exception cref="IOException">None of the names is an MPI library that can be loaded.</exception>
    public MpiLibrary(string[] names, Protocol protocol)
    {
        // UCX, which MPI may load, would take over the signals through which the runtime handles null references.
        SetNativeVariable("UCX_ERROR_SIGNALS"u8, ""u8);

        // UCX and Open MPI rewrite the code of mmap and munmap, which crashes a runtime thread that is inside them
        // just then. The hooks serve only to speed up large messages.
        SetNativeVariable("UCX_MEM_EVENTS"u8, "no"u8);
        SetNativeVariable("OMPI_MCA_memory"u8, "^patcher"u8);

        // MPICH from 4.2 on speaks any version of PMI that it was built for, but must be told.
        if (protocol == Protocol.Pmix && Environment.GetEnvironmentVariable("MPIR_CVAR_PMI_VERSION") is null)
        {
            SetNativeVariable("MPIR_CVAR_PMI_VERSION"u8, "x"u8);
        }

        (Name, library) = Load(names);
        (world, bytes, anySource, sourceInStatus) =
            NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint openMpiWorld)
                ? (openMpiWorld, Export("ompi_mpi_byte"), -1, 0)
                : (0x44000000, 0x4c00010d, -2, 2);
        send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Isend");
        receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Irecv");
        probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Export("MPI_Iprobe");
        getCount = (delegate* unmanaged<int*, nint, int*, int>)Export("MPI_Get_count");
        test = (delegate* unmanaged<nint*, int*, int*, int>)Export("MPI_Test");

        // Such an MPICH would abort with "Internal MPI error". Intel MPI loads the PMI library that it is told to.
        bool isChosen = Array.Exists(
            [Launcher.Override, "I_MPI_PMI_LIBRARY"], name => Environment.GetEnvironmentVariable(name) is not null);
        if (protocol == Protocol.Pmix && openMpiWorld == 0 && !isChosen
            && !NativeLibrary.TryGetExport(library, "PMIx_Init", out _))
        {
            throw new IOException(
                $"{Name} was built without PMIx. Start the job with srun --mpi=pmi2, or with mpirun.");
        }
    }

    public string Name { get; }

    /// <summary>The file that was loaded, and the first line of what it says about itself.</summary>
    public LibraryInfo Describe()
    {
        // MPI_MAX_LIBRARY_VERSION_STRING is at most this.
        byte* text = stackalloc byte[8192];
        int length;
        nint function = Export("MPI_Get_library_version");
        _ = ((delegate* unmanaged<byte*, int*, int>)function)(text, &length);
        string[] words = Marshal.PtrToStringUTF8((nint)text)!.Split('\n')[0]
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

        // Dl_info is four pointers, of which the first is the file's name.
        nint* found = stackalloc nint[4];
        bool isFound = NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr)
            && ((delegate* unmanaged<nint, nint*, int>)dladdr)(function, found) != 0;
        return new LibraryInfo(isFound ? Marshal.PtrToStringUTF8(found[0])! : Name, string.Join(' ', words));
    }

    /// <summary>Joins the job. Every later call must come from the same thread.</summary>
    public (int Rank, int Size) Initialize()
    {
        int provided, rank, size;
        _ = ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(
            null, null, ThreadFunneled, &provided);
        _ = ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank);
        _ = ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size);
        return (rank, size);
    }

    /// <summary>Returns a request. The array must be pinned, and kept until that is done.</summary>
    public nint StartSend(int rank, byte[] pinned) => Start(send, rank, pinned);

    /// <inheritdoc cref="StartSend"/>
    public nint StartReceive(int rank, byte[] pinned) => Start(receive, rank, pinned);

    /// <summary>The sender and size of a message that waits to be received, if one does.</summary>
    public (int Rank, int Length)? Probe()
    {
        int* status = stackalloc int[IntegersInStatus];
        int found, length;
        _ = probe(anySource, Tag, world, &found, status);
        if (found == 0)
        {
            return null;
        }

        _ = getCount(status, bytes, &length);
        return (status[sourceInStatus], length);
    }

    /// <summary>Once this is true, the request is gone and must not be used again.</summary>
    public bool IsDone(nint request)
    {
        int* status = stackalloc int[IntegersInStatus];
        int done;
        _ = test(&request, &done, status);
        return done != 0;
    }

    public void Leave() => _ = ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    /// <summary>Ends every process of the job, this one included.</summary>
    public void Abort(int exitCode) => _ = ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, exitCode);

    /// <summary>A file that is there but does not load is a fault: the next would not be the launcher's.</summary>
    private static (string Name, nint Handle) Load(string[] names)
    {
        string cause = "";
        foreach (string name in names)
        {
            try
            {
                return (name, NativeLibrary.Load(name));
            }
            catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
            {
                if (Path.IsPathRooted(name))
                {
                    cause = $" ({error.Message.Trim().Split('\n')[^1]})";
                    break;
                }
            }
        }

        throw new IOException(
            $"An MPI launcher started this process, but {names[0]} cannot be loaded on {Environment.MachineName}" +
            $"{cause}. Put its folder and those of its own libraries on LD_LIBRARY_PATH, or the path of another in " +
            $"{Launcher.Override}.");
    }

    /// <summary>The runtime keeps its own copy of the environment, which native libraries do not see.</summary>
    private static void SetNativeVariable(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint setenv))
        {
            fixed (byte* nameText = (byte[])[.. name, 0], valueText = (byte[])[.. value, 0])
            {
                _ = ((delegate* unmanaged<byte*, byte*, int, int>)setenv)(nameText, valueText, 1);
            }
        }
    }

    private nint Start(delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> call, int rank, byte[] pinned)
    {
        nint request = 0;
        fixed (byte* start = pinned)
        {
            _ = call(start, pinned.Length, bytes, rank, Tag, world, &request);
        }

        return request;
    }

    private nint Export(string symbol) => NativeLibrary.TryGetExport(library, symbol, out nint address)
        ? address
        : throw new IOException($"{Name} is not an MPI library: it has no {symbol}.");
}
