using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;

namespace HpcReliability.Cli.Commands;

internal sealed class SweepCommand : ModelCommand
{
    private static readonly Setting Vary =
        new("--vary", "NAME=VALUES", "FROM:TO:COUNT, FROM:TO:COUNT:log or a list A,B,C; repeat it for a grid")
        {
            Required = true,
            Repeatable = true,
        };

    private static readonly Setting Method = new("--method", "M", $"Instead of verify: {Choices.Methods}");

    public override string Name => "sweep";

    public override string Summary => "verify, or one method, over a grid of values";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel sweep tie-rod.toml --vary diameter=16:24:9",
        "hpcrel sweep tie-rod.toml --vary load.cov=0.1,0.2,0.3 --vary diameter=10:40:50:log --method form --format csv",
    ];

    protected override IReadOnlyList<Setting> OwnSettings => [Vary, Method];

    protected override Result Analyse(Model model, Invocation call)
    {
        SweepAxis[] axes = GridArguments.AxesOf(call.Arguments, Vary);
        Method? method = call.Arguments.Choice(Method, Choices.Methods);
        return Reliability.Sweep(model, axes, method, call.Options, call.Cancellation);
    }
}
