using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Cli.Commands;

internal sealed class RunCommand : ModelCommand
{
    private static readonly Setting MethodName = new("--method", "M", $"One of {Choices.Methods}") { Required = true };

    public override string Name => "run";

    public override string Summary => "One method alone, with no independent check";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel example tie-rod > rod.toml",
        "hpcrel run rod.toml --method sorm",
        "hpcrel run rod.toml --method crude --samples 1e7 --format json",
    ];

    protected override IReadOnlyList<Setting> OwnSettings => [MethodName, .. FailureExport.Settings];

    protected override Result Analyse(Model model, Invocation call)
    {
        Method method = call.Arguments.Choice(MethodName, Choices.Methods)!.Value;
        FailureExport.Check(call, model, method);
        return Reliability.Run(model, method, call.Options, call.Cancellation);
    }

    protected override void WriteFiles(Invocation call, Model model, Result result) =>
        FailureExport.Write(call, model, PfSummary.Of((MethodResult)result));
}
