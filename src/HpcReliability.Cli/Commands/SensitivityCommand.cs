using HpcReliability.Cli.Dispatch;

namespace HpcReliability.Cli.Commands;

internal sealed class SensitivityCommand : ModelCommand
{
    public override string Name => "sensitivity";

    public override string Summary => "Which variables matter, which may be constants, and the derivatives of beta";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel example tie-rod | hpcrel sensitivity -",
        "hpcrel sensitivity tie-rod.toml --cov 0.02 --format csv",
    ];

    protected override Result Analyse(Model model, Invocation call) =>
        Reliability.Sensitivity(model, call.Options, call.Cancellation);
}
