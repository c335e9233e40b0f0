using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Reporting.Formats;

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
        SweepAxis[] axes = [.. call.Arguments.All(Vary).Select(AxisOf)];
        Method? method = call.Arguments.Choice(Method, Choices.Methods);
        RequireSize(SweepAxis.PointsOf(axes));
        return Reliability.Sweep(model, axes, method, call.Options, call.Cancellation);
    }

    private static SweepAxis AxisOf(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var values])
        {
            throw Refuse("it needs a name, as in diameter=16:24:9");
        }

        string[] parts = values.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length == 1)
        {
            string[] listed = values.Split(',', StringSplitOptions.TrimEntries);
            RequireSize(listed.Length);
            return new SweepAxis(name, Array.ConvertAll(listed, NumberOf));
        }

        bool isLogarithmic = parts is [_, _, _, var scale] && scale.Equals("log", StringComparison.OrdinalIgnoreCase);
        if (parts.Length != (isLogarithmic ? 4 : 3))
        {
            throw Refuse("write FROM:TO:COUNT, FROM:TO:COUNT:log or a list such as 1,2,5");
        }

        (double from, double to, double count) = (NumberOf(parts[0]), NumberOf(parts[1]), NumberOf(parts[2]));
        if (!double.IsInteger(count) || count < (from == to ? 1 : 2))
        {
            throw Refuse("COUNT is the number of points, a whole number of at least 2");
        }

        RequireSize(count);
        return !isLogarithmic ? SweepAxis.Linear(name, from, to, (int)count)
            : Math.Sign(from) * Math.Sign(to) > 0 ? SweepAxis.Logarithmic(name, from, to, (int)count)
            : throw Refuse("the ends of a logarithmic axis must have the same sign, and not be zero");

        double NumberOf(string part) =>
            ParsedArguments.TryNumber(part, out double number)
                ? number
                : throw Refuse($"'{part}' is not a number with a decimal point");

        UsageException Refuse(string cause) => new($"--vary {text}: {cause}.");
    }

    private static void RequireSize(double points)
    {
        if (points > SweepAxis.MaxPoints)
        {
            throw new UsageException(
                $"--vary asks for {Figures.Number(points, 7)} points, and a sweep may have " +
                $"{Figures.Count(SweepAxis.MaxPoints)}. Use a coarser grid, or several sweeps.");
        }
    }
}
