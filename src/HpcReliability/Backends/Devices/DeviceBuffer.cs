using ILGPU;
using ILGPU.Runtime;

namespace HpcReliability.Backends.Devices;

/// <summary>Device memory that is kept from job to job, and replaced when it is too small.</summary>
internal sealed class DeviceBuffer<T>(Accelerator accelerator) : IDisposable where T : unmanaged
{
    private MemoryBuffer1D<T, Stride1D.Dense>? memory;

    private ArrayView<T> View => memory!.View;

    /// <summary>Growing loses the contents, so no launch may be under way.</summary>
    public ArrayView<T> Reserve(long length)
    {
        if (memory is null || memory.Length < length)
        {
            Dispose();
            memory = accelerator.Allocate1D<T>(Math.Max(length, 1));
        }

        return View;
    }

    public ArrayView<T> Holding(ReadOnlySpan<T> values)
    {
        Reserve(values.Length);
        Write(0, values);
        return View;
    }

    public void Write(long start, ReadOnlySpan<T> values)
    {
        if (!values.IsEmpty)
        {
            View.SubView(start, values.Length).CopyFromCPU(accelerator.DefaultStream, values);
        }
    }

    /// <summary>Waits for all launches before it.</summary>
    public void Read(long start, Span<T> values)
    {
        if (!values.IsEmpty)
        {
            View.SubView(start, values.Length).CopyToCPU(accelerator.DefaultStream, values);
        }
    }

    public void Dispose()
    {
        memory?.Dispose();
        memory = null;
    }
}
