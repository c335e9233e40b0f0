using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Answers;

namespace HpcReliability.Cli.Commands;

/// <summary>Lists the devices of each back end, and measures them.</summary>
internal sealed class DevicesCommand : ToolCommand
{
    private const string DefaultModel = "cracked-pipe";

    private static readonly Setting Measure = new("--measure", null, "Time crude sampling on each device");

    private static readonly Setting Seconds = new("--seconds", "S", "The length of each timed batch [default: 1]");

    private static readonly Setting Only =
        Common.Backend with { Help = "Only this back end: simd, cuda, opencl or ilgpu-cpu" };

    public override string Name => "devices";

    public override string Summary => "List the back ends and their devices, and measure them";

    public override IReadOnlyList<string> Examples =>
        ["hpcrel devices", "hpcrel devices --measure", "hpcrel devices pipe.toml --backend cuda --device 1"];

    public override Operand Operand =>
        new("MODEL", $"Measure on this model instead of the example {DefaultModel}", Required: false);

    public override IReadOnlyList<Setting> Settings =>
        [Measure, Seconds, Only, Common.Device, Common.Threads, Common.Set, Common.Format];

    public override int Execute(Invocation call)
    {
        double? seconds = call.Arguments.Number(Seconds, value => value is >= 0.001 and <= 60, "from 0.001 to 60");
        Model? model = call.Arguments.Operand is not null ? ModelCommand.Load(call)
            : call.Arguments.Has(Measure) || seconds is not null || call.Overrides.Count > 0
                ? Model.Parse(ExampleCommand.TextOf(DefaultModel)).With(call.Overrides)
                : null;
        Backend asked = call.Options.Backend;
        Backend[] kinds = asked == Backend.Auto ? [.. Enum.GetValues<Backend>().Except([Backend.Auto])] : [asked];
        var survey = new DeviceSurvey(call.Options.Threads ?? Environment.ProcessorCount);
        List<DeviceInfo> found = [.. kinds.SelectMany(survey.List)];
        if (asked != Backend.Auto)
        {
            // A script can ask for a back end to learn whether a run on it would start.
            DeviceInfo picked = DeviceInfo.Pick(asked, found, call.Options.Device, 0);
            found = call.Options.Device is null ? found : [picked];
        }

        var list = new DeviceList(
            found.ConvertAll(device => model is null
                ? new SurveyedDevice(device, null, device.Unfit)
                : survey.Measure(device, model, seconds ?? 1, call.Cancellation)),
            Array.FindAll(kinds, kind => !found.Exists(device => device.Kind == kind)),
            model?.Title,
            IsWhole: asked == Backend.Auto);
        call.Print(list.WriteText, list.WriteJson, list.WriteCsv);
        return list.Devices.Exists(each => each.Problem != each.Info.Unfit) ? ExitCode.Fault : ExitCode.Ok;
    }
}
