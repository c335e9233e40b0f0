using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.LimitStates;
using HpcReliability.Reporting.Answers;

namespace HpcReliability.Cli.Commands;

/// <summary>The check of a crack with partial safety factors, from mean values. Nothing in it is random.</summary>
internal sealed class AssessCommand : ToolCommand
{
    private static readonly Setting Crack =
        new("--crack", "MM", "The depth of a surface crack, or the total length of a through crack")
        {
            Required = true,
        };

    private static readonly Setting Toughness =
        new("--toughness", "K", "The mean toughness, MPa sqrt(m)") { Required = true };

    private static readonly Setting Yield = new("--yield", "MPA", "The mean yield strength") { Required = true };

    private static readonly Setting Beta = new("--beta", "B", "API 579's target reliability index: 2, 3.09 or 4.75");

    private static readonly Setting StressCov = new("--stress-cov", "V", "API 579's COV of stress: 0.1, 0.2 or 0.3");

    private static readonly Setting OwnFactors =
        new("--factors", "S:K:A[:Y]", "Your own factors on stress, toughness, crack size and yield strength instead");

    public override string Name => "assess";

    public override string Summary => "Check a crack on the assessment diagram, with API 579's partial factors";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel assess pipe-axial-surface --crack 3 --inner-radius 250 --thickness 25 --pressure 12 " +
        "--toughness 80 --yield 350 --beta 3.09 --stress-cov 0.1",
        "hpcrel assess shortcut --crack 2 --stress 150 --toughness 40 --yield 300 --factors 1:1:1",
    ];

    public override Operand Operand => new("GEOMETRY", $"One of {string.Join(", ", CrackedPart.Names)}");

    public override IReadOnlyList<Setting> Settings =>
        [Crack, .. CrackedPart.Settings, Toughness, Yield, Beta, StressCov, OwnFactors, Common.Format];

    public override int Execute(Invocation call)
    {
        ParsedArguments given = call.Arguments;
        CrackedPart part = CrackedPart.Of(given);
        double size = CrackedPart.Positive(given, Crack), strength = CrackedPart.Positive(given, Yield);
        double toughness = CrackedPart.Positive(given, Toughness) * Math.Sqrt(1000);
        double rky = Api579.Rky(toughness, strength);
        (PartialFactors factors, double? rc) = FactorsOf(given, size, rky);
        Acceptance check = AssessmentDiagram.Check(part.CrackOf, size, part.Stress, toughness, strength, factors);
        var answer = new AssessAnswer(part.Stress, rky, rc, factors, check);
        call.Print(answer.Write, answer.Write, answer.Write);
        return ExitCode.Of(answer.Status);
    }

    private static (PartialFactors Factors, double? Rc) FactorsOf(ParsedArguments given, double size, double rky)
    {
        switch (given.Number(Beta), given.Number(StressCov), given.Text(OwnFactors))
        {
            case ({ } beta, { } cov, null):
                return Api579.Cases.Contains((beta, cov))
                    ? (Api579.Factors(beta, cov, size, rky), Api579.CriticalRatio(beta, cov, size))
                    : throw new UsageException(
                        "API 579 has factors only for --beta 2, 3.09 or 4.75 and --stress-cov 0.1, 0.2 or 0.3. " +
                        "Take the next higher ones, or derive your own with 'hpcrel design'.");
            case (null, null, { } text):
                double[] own =
                    [.. text.Split(':').Select(part => ParsedArguments.TryNumber(part, out double x) ? x : 0)];
                return own.Length is 3 or 4 && own.All(factor => factor is >= 0.01 and <= 100)
                    ? (new PartialFactors(own[0], own[1], own[2], own.Length == 4 ? own[3] : 1), null)
                    : throw new UsageException(
                        $"--factors needs three or four numbers from 0.01 to 100, such as 1.4:2:1.2, not '{text}'.");
            default:
                throw new UsageException("Give either --beta and --stress-cov for API 579's factors, or --factors.");
        }
    }
}
