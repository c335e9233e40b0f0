using HpcReliability.Modeling;

namespace HpcReliability.Cli.Arguments;

/// <summary>
/// The options that several commands take, and the one place where they become the library's options.
/// </summary>
internal static class Common
{
    private const int MostThreads = 4096;

    public static Setting Cov { get; } =
        new("--cov", "C", "Stop at this coefficient of variation of Pf [default: 0.005]");

    public static Setting Samples { get; } = new("--samples", "N", "Draw exactly N samples instead, such as 1e9");

    public static Setting MaxSamples { get; } =
        new("--max-samples", "N", "Give up at N samples [default: 1e9, none with --samples]");

    public static Setting TimeLimit { get; } = new("--time-limit", "SECONDS", "Give up after this time");

    public static Setting Seed { get; } = new("--seed", "S", "The same seed gives the same answer [default: 1]");

    public static Setting Prove { get; } =
        new("--prove", null, "Spend about a hundred times more on proving bounds on Pf and beta");

    public static Setting TargetBeta { get; } =
        new("--target-beta", "B", "Say whether this reliability index is met: yes, no or undecided");

    public static Setting TargetPf { get; } = new("--target-pf", "P", "The same for a failure probability");

    public static Setting Threads { get; } =
        new("--threads", "T", "CPU threads [default: every core]", SettingRole.Environment);

    public static Setting Backend { get; } =
        new("--backend", "B", "auto, simd, cuda, opencl or ilgpu-cpu [default: auto]", SettingRole.Environment);

    public static Setting Device { get; } =
        new("--device", "N", "Which cuda or opencl device, as 'hpcrel devices' numbers them", SettingRole.Environment);

    public static Setting Set { get; } =
        new("--set", "NAME=VALUE", "Change a parameter, or a key such as load.cov=0.3; repeatable")
        {
            Repeatable = true,
        };

    public static Setting Format { get; } =
        new("--format", "F", "text, json or csv, on standard output [default: text]", SettingRole.Environment);

    public static Setting Report { get; } =
        new("--report", "FILE.html", "Also write a self-contained report", SettingRole.OutputFile);

    public static Setting Save { get; } =
        new("--save", "FILE", "Also write the result to a .txt, .json or .csv file; repeatable", SettingRole.OutputFile)
        {
            Repeatable = true,
        };

    public static Setting Checkpoint { get; } =
        new("--checkpoint", "FILE", "Save progress there, and continue from it if it exists", SettingRole.OutputFile);

    /// <summary>What a command that samples takes: how precisely, and on which hardware.</summary>
    public static IReadOnlyList<Setting> Sampling { get; } =
        [Cov, Samples, MaxSamples, TimeLimit, Seed, Prove, Threads, Backend, Device];

    public static AnalysisOptions OptionsOf(ParsedArguments given)
    {
        AnalysisOptions defaults = new AnalysisOptions().WithSolvers(given);
        double? seconds = given.Number(TimeLimit, value => value is >= 1e-6 and <= 1e9, "from 1e-6 to 1e9 seconds");
        double? cov = given.Number(Cov, value => value is > 0 and < 1, "a number between 0 and 1");
        return (cov is null ? defaults : defaults with { TargetCov = cov.Value }) with
        {
            Samples = given.Count(Samples),
            MaxSamples = given.Count(MaxSamples),
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value),
            Seed = given.Whole(Seed, 0, ulong.MaxValue) ?? defaults.Seed,
            Prove = given.Has(Prove),
            TargetBeta = given.Has(TargetBeta) && given.Has(TargetPf)
                ? throw new UsageException("Give either --target-beta or --target-pf, not both.")
                : given.Number(TargetBeta, beta => Math.Abs(beta) <= 37, "a number from -37 to 37"),
            TargetPf = given.Number(TargetPf, pf => pf is >= 1e-300 and < 1, "a probability between 1e-300 and 1"),
            Threads = (int?)given.Count(Threads, MostThreads),
            Backend = given.Choice(Backend, Choices.Backends) ?? defaults.Backend,
            Device = DeviceOf(given),
        };
    }

    /// <summary>The values of <see cref="Set"/>, in the order given.</summary>
    public static IReadOnlyList<Override> OverridesOf(ParsedArguments given)
    {
        var overrides = new List<Override>();
        foreach (string text in given.All(Set))
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var value])
            {
                throw new UsageException($"--set needs NAME=VALUE, such as load.cov=0.3, not '{text}'.");
            }

            overrides.Add(ParsedArguments.TryNumber(value, out double number)
                ? new Override(name, number)
                : throw new UsageException($"--set {name} must be a number such as 2.5, not '{value}'. "
                    + "Change a formula, dist or truncate in the model, or make its numbers parameters."));
        }

        return overrides;
    }

    private static int? DeviceOf(ParsedArguments given) =>
        given.Has(Device) &&
        given.Choice(Backend, Choices.Backends) is not (HpcReliability.Backend.Cuda or HpcReliability.Backend.OpenCL)
            ? throw new UsageException("--device needs --backend cuda or opencl: each numbers its own devices.")
            : (int?)given.Whole(Device, 0, 1023);
}
