using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Cli.Commands;

internal sealed class VerifyCommand : ModelCommand
{
    public override string Name => "verify";

    public override string Summary =>
        "FORM, SORM and a checked sampling estimate, with the error of each approximation";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel example tie-rod > rod.toml",
        "hpcrel verify rod.toml",
        "hpcrel verify rod.toml --set diameter=22 --set load.cov=0.25 --cov 0.002 --report rod.html",
    ];

    protected override IReadOnlyList<Setting> OwnSettings => FailureExport.Settings;

    protected override Result Analyse(Model model, Invocation call)
    {
        FailureExport.Check(call, model, Method.Importance);
        return Reliability.Verify(model, call.Options, call.Cancellation);
    }

    protected override void WriteFiles(Invocation call, Model model, Result result) =>
        FailureExport.Write(call, model, PfSummary.Of((Verification)result));
}
