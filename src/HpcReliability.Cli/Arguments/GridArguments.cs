using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Arguments;

/// <summary>Reads the axes of a grid, each given as NAME=VALUES.</summary>
internal static class GridArguments
{
    public static SweepAxis[] AxesOf(ParsedArguments given, Setting setting)
    {
        SweepAxis[] axes = [.. given.All(setting).Select(text => AxisOf(setting, text))];
        RequireSize(setting, SweepAxis.PointsOf(axes));
        return axes;
    }

    private static SweepAxis AxisOf(Setting setting, string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var values])
        {
            throw Refuse("it needs a name, as in diameter=16:24:9");
        }

        string[] parts = values.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length == 1)
        {
            string[] listed = values.Split(',', StringSplitOptions.TrimEntries);
            RequireSize(setting, listed.Length);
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

        RequireSize(setting, count);
        return !isLogarithmic ? SweepAxis.Linear(name, from, to, (int)count)
            : Math.Sign(from) * Math.Sign(to) > 0 ? SweepAxis.Logarithmic(name, from, to, (int)count)
            : throw Refuse("the ends of a logarithmic axis must have the same sign, and not be zero");

        double NumberOf(string part) =>
            ParsedArguments.TryNumber(part, out double number)
                ? number
                : throw Refuse($"'{part}' is not a number with a decimal point");

        UsageException Refuse(string cause) => new($"{setting.Name} {text}: {cause}.");
    }

    private static void RequireSize(Setting setting, double points)
    {
        if (points > SweepAxis.MaxPoints)
        {
            throw new UsageException(
                $"{setting.Name} asks for {Figures.Number(points, 7)} points, and a grid may have " +
                $"{Figures.Count(SweepAxis.MaxPoints)}. Use a coarser grid, or several runs.");
        }
    }
}
