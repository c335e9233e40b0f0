using System.Text.Json;
using HpcReliability.Backends;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>devices</c> in each form.</summary>
/// <param name="Devices">What was found.</param>
/// <param name="Missing">The back ends that have no device.</param>
/// <param name="MeasuredOn">The model's title, or null if nothing was measured.</param>
/// <param name="IsWhole">Whether every back end was asked.</param>
internal sealed record DeviceList(List<SurveyedDevice> Devices, Backend[] Missing, string? MeasuredOn, bool IsWhole)
{
    private DeviceInfo? Auto => BackendChooser.GpuAmong(
        kind => [.. Devices.Select(each => each.Info).Where(device => device.Kind == kind)], 0);

    public void WriteText(TextPage text)
    {
        string[] speeds = MeasuredOn is null ? [] : [">Million samples/s", ">Start"];
        var table = new TextTable(["--backend", ">--device", "Name", "Type", ">Units", ">Memory", .. speeds]);
        foreach ((DeviceInfo device, Throughput? speed, _) in Devices)
        {
            string[] measured = speed is var (rate, start)
                ? [Figures.Number(rate / 1e6, 3), $"{Figures.Fixed(start, 2)} s"]
                : [];
            table.Row(
            [
                Names.Of(device.Kind), $"{NumberOf(device)}", device.Name, device.IsGpu ? "GPU" : "CPU",
                Figures.Count(device.Multiprocessors),
                MemoryOf(device) is { } bytes ? $"{Figures.Fixed(bytes / (double)(1 << 30), 1)} GiB" : "", .. measured,
            ]);
        }

        text.Table(table).Blank();
        foreach ((DeviceInfo device, _, string? problem) in Devices)
        {
            text.Paragraph(device.Unfit is null ? problem : device.WhyUnfit, "  ");
        }

        Array.ForEach(Missing, kind => text.Paragraph($"No {Names.Of(kind)} device: {Drivers.WhyNone(kind)}.", "  "));
        if (IsWhole)
        {
            text.Paragraph(Auto is { } gpu
                ? $"For a large job, auto takes {gpu} if it proves faster than simd."
                : "There is no GPU with double precision, so auto takes simd.");
        }

        text.Paragraph(MeasuredOn is null
            ? "'hpcrel devices --measure' times each device."
            : $"Speeds are of crude sampling on {(MeasuredOn.Length > 0 ? $"'{MeasuredOn}'" : "the model")}. " +
              "Start is the time to compile and check.");
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Objects("devices", Devices, each =>
        {
            json.WriteString("backend", Names.Of(each.Info.Kind));
            json.Count("device", NumberOf(each.Info));
            json.WriteString("name", each.Info.Name);
            json.WriteBoolean("gpu", each.Info.IsGpu);
            json.Count("units", each.Info.Multiprocessors);
            json.Count("memory_bytes", MemoryOf(each.Info));
            json.Number("samples_per_second", each.Speed?.SamplesPerSecond);
            json.Number("start_seconds", each.Speed?.StartSeconds);
            json.WriteString("problem", each.Problem);
        });
        json.Objects("missing", Missing, kind =>
        {
            json.WriteString("backend", Names.Of(kind));
            json.WriteString("reason", Drivers.WhyNone(kind));
        });
        json.WriteString("auto", Auto?.ToString());
        json.WriteString("measured_on", MeasuredOn);
    }

    public void WriteCsv(CsvTable csv)
    {
        csv.Header(
            "backend", "device", "name", "type", "units", "memory_bytes", "samples_per_second", "start_seconds",
            "problem");
        foreach ((DeviceInfo device, Throughput? speed, string? problem) in Devices)
        {
            csv.Row(
                Names.Of(device.Kind), NumberOf(device), device.Name, device.IsGpu ? "gpu" : "cpu",
                device.Multiprocessors, MemoryOf(device), speed?.SamplesPerSecond, speed?.StartSeconds, problem);
        }
    }

    private static int? NumberOf(DeviceInfo device) => device.HasDriver ? device.Index : null;

    private static long? MemoryOf(DeviceInfo device) => device.HasDriver ? device.MemoryBytes : null;
}
