using System.Diagnostics;
using HpcReliability.Backends.Simd;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Devices.Discovery;

/// <summary>A device, with its speed if that was measured, or with what keeps it from running.</summary>
internal sealed record SurveyedDevice(DeviceInfo Info, Throughput? Speed, string? Problem);

/// <summary>Lists what can draw samples on this machine, the CPU's vector unit included, and measures it.</summary>
internal sealed class DeviceSurvey(int threads)
{
    public IReadOnlyList<DeviceInfo> List(Backend kind) => kind == Backend.Simd
        ? [new DeviceInfo(kind, 0, InstructionSet.Best.Name) { Multiprocessors = threads }]
        : DeviceCatalog.List(kind);

    /// <summary>Times crude sampling. A fault of the device is part of the answer, so that others can follow.</summary>
    public SurveyedDevice Measure(DeviceInfo device, Model model, double seconds, CancellationToken cancellation)
    {
        if (device.Unfit is not null)
        {
            return new SurveyedDevice(device, null, device.Unfit);
        }

        try
        {
            long started = Stopwatch.GetTimestamp();
            using var simd = new SimdBackend(threads, InstructionSet.Best);
            using IBackend backend = device.Open(simd);
            double opening = Stopwatch.GetElapsedTime(started).TotalSeconds;
            var job = new SamplingJob(model.Compiled, Mixture.Standard, 1, 0);
            var speed = Throughput.Measure(backend, job, threads, seconds, () => cancellation.IsCancellationRequested);
            cancellation.ThrowIfCancellationRequested();
            return new SurveyedDevice(device, speed with { StartSeconds = opening + speed.StartSeconds }, null);
        }
        catch (DeviceException fault)
        {
            return new SurveyedDevice(device, null, fault.Message);
        }
    }
}
