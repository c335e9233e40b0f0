namespace HpcReliability.Cli.Arguments;

/// <summary>The options of an outside solver. No result records a command, so none can start a program.</summary>
internal static class SolverSettings
{
    public static Setting Command { get; } =
        new("--solver", "NAME=COMMAND", "The program behind [external.NAME]; repeatable", SettingRole.Environment)
        {
            Repeatable = true,
        };

    public static Setting BatchCommand { get; } =
        new("--batch-solver", "NAME=COMMAND", "The same for one that reads many lines at once", SettingRole.Environment)
        {
            Repeatable = true,
        };

    public static Setting Jobs { get; } =
        new("--solver-jobs", "N", "Run N copies of it side by side [default: 1]", SettingRole.Environment);

    public static Setting Timeout { get; } =
        new("--solver-timeout", "SECONDS", "The longest that one call may take [default: 3600]",
            SettingRole.Environment);

    public static Setting MaxCalls { get; } =
        new("--max-calls", "N", "The most calls of a solver [default: 1000]; --cov then defaults to 0.05");

    /// <summary>Those that <c>repeat</c> must be given again.</summary>
    public static IReadOnlyList<Setting> OfProgram { get; } = [Command, BatchCommand, Jobs, Timeout];

    public static AnalysisOptions WithSolvers(this AnalysisOptions options, ParsedArguments given)
    {
        double? seconds = given.Number(Timeout, value => value is >= 1e-3 and <= 1e9, "from 0.001 to 1e9 seconds");
        bool hasSolver = given.Has(Command) || given.Has(BatchCommand);
        if (!hasSolver && (given.Has(Jobs) || given.Has(Timeout)))
        {
            throw new UsageException(
                $"{(given.Has(Jobs) ? Jobs : Timeout).Name} needs {Command.Name} {Command.Value}.");
        }

        return options with
        {
            Solvers = hasSolver ? SolversOf(given) : null,
            SolverJobs = (int?)given.Count(Jobs, AnalysisOptions.MostSolverJobs) ?? options.SolverJobs,
            SolverTimeout = seconds is null ? options.SolverTimeout : TimeSpan.FromSeconds(seconds.Value),
            MaxCalls = given.Count(MaxCalls),
        };
    }

    private static Dictionary<string, Solver> SolversOf(ParsedArguments given)
    {
        Dictionary<string, Solver> solvers = [];
        Add(Command, Solver.OfProgram);
        Add(BatchCommand, Solver.OfBatchProgram);
        return solvers;

        void Add(Setting setting, Func<string, Solver> solverOf)
        {
            foreach (string text in given.All(setting))
            {
                if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var command])
                {
                    throw new UsageException(
                        $"{setting.Name} needs NAME=COMMAND, such as frame=\"python3 frame.py\", not '{text}'.");
                }

                try
                {
                    solvers[name] = solvers.ContainsKey(name)
                        ? throw new UsageException($"{setting.Name} {name} is given more than once.")
                        : solverOf(command);
                }
                catch (FormatException error)
                {
                    throw new UsageException($"{setting.Name} {name}: {error.Message}");
                }
            }
        }
    }
}
