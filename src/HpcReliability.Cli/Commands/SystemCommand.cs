using HpcReliability.Cli.Dispatch;

namespace HpcReliability.Cli.Commands;

internal sealed class SystemCommand : ModelCommand
{
    public override string Name => "system";

    public override string Summary =>
        "Each mode of a system, bounds and the ordering method, with sampling beside them";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel example shared-load | hpcrel system -",
        "hpcrel system frame.toml --cov 0.002 --format csv",
    ];

    protected override Result Analyse(Model model, Invocation call) =>
        Reliability.AnalyzeSystem(model, call.Options, call.Cancellation);
}
