using System.Diagnostics;
using System.Globalization;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.LongRuns;

/// <summary>Shows progress as one line that is redrawn on a terminal, and as ever rarer lines in a log.</summary>
internal sealed class ProgressDisplay(Terminal terminal) : IProgress<SamplingProgress>
{
    private const double FirstOnScreen = 0.5, FirstInLog = 5, LongestSilence = 300;

    // Enough for the longest line. The last column stays empty, since some terminals wrap on reaching it.
    private const int Widest = 110;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(FirstOnScreen);

    private readonly object gate = new();
    private double nextInLog = FirstInLog;
    private int drawn;
    private bool isTicking;

    /// <summary>Says what the run is doing; null while that is sampling, which reports by itself.</summary>
    public Func<string?> Activity { get; set; } = () => null;

    private int Width => Math.Clamp(terminal.Width() - 1, 1, Widest);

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

    /// <summary>Shows the <see cref="Activity"/> from a thread of its own, until <see cref="Stop"/>.</summary>
    public void Start()
    {
        long started = Stopwatch.GetTimestamp();
        isTicking = true;
        new Thread(() =>
        {
            lock (gate)
            {
                while (isTicking && !Monitor.Wait(gate, Tick) && isTicking)
                {
                    ShowActivity(Stopwatch.GetElapsedTime(started));
                }
            }
        })
        {
            IsBackground = true,
        }.Start();
    }

    public void Stop()
    {
        lock (gate)
        {
            isTicking = false;
            Monitor.Pulse(gate);
            Erase();
        }
    }

    public void ShowActivity(TimeSpan elapsed)
    {
        if (Activity() is { } activity)
        {
            Show(elapsed, () => $"[{Duration(elapsed)}] {activity}", () => activity);
        }
    }

    public void Report(SamplingProgress value) => Show(
        value.Elapsed,
        () => Describe(value, isBrief: false) is var full && full.Length <= Width ? full : Describe(value, true),
        () => Describe(value, isBrief: false));

    public void Say(string message)
    {
        lock (gate)
        {
            Erase();
            terminal.Say(message);
        }
    }

    private void Show(TimeSpan elapsed, Func<string> onScreen, Func<string> inLog)
    {
        lock (gate)
        {
            double seconds = elapsed.TotalSeconds;
            if (seconds >= FirstOnScreen && terminal.IsScreen())
            {
                drawn = Width;
                terminal.Error.Write($"\r{onScreen().PadRight(drawn)[..drawn]}\r");
            }
            else if (seconds >= nextInLog)
            {
                terminal.Say($"[{Duration(elapsed)}] {inLog()}");
                nextInLog = seconds + Math.Min(seconds, LongestSilence);
            }
        }
    }

    private void Erase()
    {
        if (drawn > 0)
        {
            terminal.Error.Write($"\r{new string(' ', Math.Min(drawn, Width))}\r");
            drawn = 0;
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
