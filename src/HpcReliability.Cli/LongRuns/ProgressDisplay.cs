using System.Globalization;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.LongRuns;

/// <summary>Shows progress as one line that is redrawn on a terminal, and as ever rarer lines in a log.</summary>
internal sealed class ProgressDisplay(Terminal terminal) : IProgress<SamplingProgress>
{
    private const double FirstOnScreen = 0.5, FirstInLog = 5, LongestSilence = 300;

    // A line that wraps cannot be redrawn, and asking for the true width would switch the terminal's mode.
    private const int Width = 79;

    private double nextInLog = FirstInLog;
    private bool isDrawn;

    /// <summary>"1.2e10 samples, 3.1e8/s, Pf 1.02e-9 (8.1e-10 to 1.29e-9), 53 min left".</summary>
    public static string Describe(SamplingProgress progress, bool isBrief)
    {
        if (progress.SolverCalls is { } calls)
        {
            return Figures.Count(calls, "solver call");
        }

        Estimate estimate = progress.Estimate;
        (double lower, double upper) = estimate.Ci95;

        // Enough digits to tell the ends of the interval apart, if there is room.
        int digits = isBrief ? 3 : Math.Clamp(2 + (int)Math.Log10(upper / Math.Max(upper - lower, 1e-9 * upper)), 3, 8);
        string pf = estimate.Pf is not { } value ? $"Pf < {Scientific(upper, 2)}"
            : isBrief ? $"Pf {Scientific(value, 4)} +/-{Figures.Percent((upper - lower) / 2 / value)}"
            : $"Pf {Scientific(value, digits)} (95%: {Scientific(lower, digits)} to {Scientific(upper, digits)})";
        return (progress.Step is "" ? "" : $"{progress.Step}: ")
            + $"{Scientific(estimate.Samples, 3)} samples, {Scientific(progress.SamplesPerSecond, 2)}/s, {pf}"
            + (progress.TimeLeft is { } left ? $", {Duration(left)} left" : "");
    }

    public void Report(SamplingProgress value)
    {
        double seconds = value.Elapsed.TotalSeconds;
        if (seconds >= FirstOnScreen && terminal.IsScreen())
        {
            string line = Describe(value, isBrief: false) is { Length: <= Width } full ? full : Describe(value, true);
            terminal.Error.Write($"\r{line.PadRight(Width)[..Width]}\r");
            isDrawn = true;
        }
        else if (seconds >= nextInLog)
        {
            terminal.Say($"[{Duration(value.Elapsed)}] {Describe(value, isBrief: false)}");
            nextInLog = seconds + Math.Min(seconds, LongestSilence);
        }
    }

    public void Say(string message)
    {
        Erase();
        terminal.Say(message);
    }

    public void Erase()
    {
        if (isDrawn)
        {
            terminal.Error.Write($"\r{new string(' ', Width)}\r");
            isDrawn = false;
        }
    }

    private static string Scientific(double value, int digits) =>
        value.ToString($"0.{new string('0', digits - 1)}e0", CultureInfo.InvariantCulture);

    private static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 100 => $"{Figures.Fixed(time.TotalSeconds, 0)} s",
        < 6000 => $"{Figures.Fixed(time.TotalMinutes, 0)} min",
        < 172_800 => $"{Figures.Fixed(time.TotalHours, 1)} h",
        _ => $"{Figures.Fixed(time.TotalDays, 0)} days",
    };
}
