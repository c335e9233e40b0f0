using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Commands;

internal sealed class DesignCommand : ModelCommand
{
    private static readonly Setting Solve =
        new("--solve", "NAME", "A parameter, or a variable's key such as strength.mean; repeatable with --over")
        {
            Required = true,
            Repeatable = true,
        };

    private static readonly Setting Beta = new("--beta", "B", "The target reliability index; or give --target-pf");

    private static readonly Setting Over =
        new("--over", "NAME=VALUES", "Calibrate over a grid of situations, with axes as in sweep; repeatable")
        {
            Repeatable = true,
        };

    private static readonly Setting Sampled =
        new("--sampled", null, "Meet the target with the sampled beta, not FORM's");

    private static readonly Setting FormOnly =
        new("--form-only", null, "Meet the target with FORM's beta, and do not check it") { IsListed = false };

    private static readonly Setting Range =
        new("--range", "FROM:TO", "Search only here [default: outwards from the model's value]");

    private static readonly Setting Rule =
        new("--characteristic", "NAME=VALUE", "A variable's fractile (5%), offset (-1.645sd) or value; repeatable")
        {
            Repeatable = true,
        };

    public override string Name => "design";

    public override string Summary => "The value that reaches a target beta, and the partial safety factors";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel design tie-rod.toml --solve diameter --beta 3.3",
        "hpcrel design tie-rod.toml --solve strength.mean --beta 3.3 --sampled --characteristic strength=5%",
        "hpcrel example load-factor | hpcrel design - --solve gamma_Q --beta 3.8 --over share=0.2:0.8:4",
    ];

    protected override IReadOnlyList<Setting> OwnSettings => [Solve, Beta, Over, Sampled, FormOnly, Range, Rule];

    protected override Result Analyse(Model model, Invocation call)
    {
        ParsedArguments given = call.Arguments;
        string[] names = [.. given.All(Solve).Select(name => name.Trim())];
        if (names.Contains(""))
        {
            throw new UsageException("--solve needs a name.");
        }

        double target = given.Number(Beta, beta => Math.Abs(beta) <= 37, "a number from -37 to 37")
            ?? TargetCheck.Of(call.Options)?.Beta
            ?? throw new UsageException("design needs a target: --beta B, or --target-pf P.");
        DesignBasis basis = given.Has(Sampled) ? DesignBasis.Sampled
            : given.Has(FormOnly) ? DesignBasis.FormOnly
            : DesignBasis.Form;
        Interval? range = given.Text(Range) is { } ends ? RangeOf(ends) : null;
        if (given.Has(Over))
        {
            var grid = new CalibrationGoal(names, target, GridArguments.AxesOf(given, Over));
            return given.Has(Rule)
                ? throw new UsageException("--characteristic does not go with --over, which reads no design point.")
                : Reliability.Calibrate(
                    model, grid with { Basis = basis, Range = range }, call.Options, call.Cancellation);
        }

        var goal = new DesignGoal(names[0], target)
        {
            Basis = basis,
            Range = range,
            Characteristics = RulesOf(given.All(Rule), model),
        };
        return names.Length > 1
            ? throw new UsageException(
                "One target fixes one value. To --solve for several, give situations with --over.")
            : Reliability.Design(model, goal, call.Options, call.Cancellation);
    }

    private static Interval RangeOf(string text) =>
        text.Split(':') is [var from, var to]
        && ParsedArguments.TryNumber(from, out double lower) && ParsedArguments.TryNumber(to, out double upper)
        && lower < upper
            ? new Interval(lower, upper)
            : throw new UsageException($"--range needs FROM:TO with FROM below TO, such as 10:40, not '{text}'.");

    private static Dictionary<string, Characteristic> RulesOf(IReadOnlyList<string> texts, Model model)
    {
        Dictionary<string, Characteristic> rules = [];
        foreach (string text in texts)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var value]
                || RuleOf(value, model.Variables.FirstOrDefault(variable => variable.Name == name)) is not { } rule)
            {
                throw new UsageException(
                    "--characteristic needs a fractile between 0% and 100%, an offset or a value, " +
                    $"such as strength=5%, strength=-1.645sd or strength=235, not '{text}'.");
            }

            rules[name] = rule;
        }

        return rules;
    }

    private static Characteristic? RuleOf(string text, Variable? variable)
    {
        bool isOffset = text.EndsWith("sd", StringComparison.OrdinalIgnoreCase);
        if (!ParsedArguments.TryNumber(isOffset ? text[..^2] : text, out double number))
        {
            return null;
        }

        if (isOffset || text.EndsWith('%'))
        {
            return isOffset ? Characteristic.Deviations(number)
                : number is > 0 and < 1 ? Characteristic.Fractile(number)
                : null;
        }

        // 0.05 for a strength of 300 is surely meant as a fractile, but that is not for the tool to guess.
        return number is > 0 and < 1
            && variable?.Distribution is { StandardDeviation: > 0, Mean: > 5 or < -5 } distribution
            ? throw new UsageException(
                $"--characteristic {variable.Name}={text} is far from the mean of " +
                $"{Figures.Number(distribution.Mean)}. For a fractile, write {Figures.Number(100 * number)}%.")
            : Characteristic.Fixed(number);
    }
}
