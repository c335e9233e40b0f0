using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;
using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

/// <summary>Scores our methods, or another solver's answers, against problems whose Pf is known.</summary>
internal sealed class BenchCommand : ToolCommand
{
    private const int MostSeeds = 100_000;

    private static readonly Setting
        Methods = new("--method", "M,...", "verify, any method of run, or all [default: verify]") { Repeatable = true },
        Problems = new("--problem", "NAME,...", "Only these; * stands for anything") { Repeatable = true },
        MostVariables = new("--max-variables", "N", "Only the problems with at most N variables"),
        Seeds = new("--seeds", "N", "Run each problem with N seeds, counting from --seed [default: 1]"),
        AsSolver = new("--black-box", null, "Hide each g behind a solver that prints five digits"),
        Runs = new("--runs", null, "Show every run, instead of a summary for each problem"),
        Answers = new("--score", "FILE.csv", "Score another solver's answers instead; - is standard input"),
        List = new("--list", null, "List the problems with their references and sources"),
        Export = new("--export", "DIR", "Write the problems' model files and reference.csv there"),
        From = new("--from", "DIR", "Use your own problems, laid out as --export writes them");

    public override string Name => "bench";

    public override string Summary => "Score methods, or another solver's answers, against reference problems";

    public override IReadOnlyList<string> Examples =>
    [
        "hpcrel bench", "hpcrel bench --method form,subset --problem 'rp*' --seeds 20 --cov 0.05",
        "hpcrel bench --export problems", "hpcrel bench --score answers.csv",
    ];

    public override IReadOnlyList<Setting> Settings =>
    [
        Methods, Problems, Seeds, MostVariables, AsSolver, SolverSettings.MaxCalls, Runs, Answers, List, Export, From,
        .. Common.Sampling, Common.Format,
    ];

    public override int Execute(Invocation call)
    {
        ParsedArguments given = call.Arguments;
        RefuseAllBut(given, List, Problems, From);
        RefuseAllBut(given, Export, Problems);
        RefuseAllBut(given, Answers, Problems, From, Runs);
        var set = new ProblemSet(given.Text(From));
        IReadOnlyList<Problem> problems = set.Select(Words(given, Problems));
        if (given.Count(MostVariables) is { } most)
        {
            problems = [.. problems.Where(problem => set.Load(problem).Variables.Count <= most)];
        }

        if (problems.Count == 0 || (given.Has(SolverSettings.MaxCalls) && !given.Has(AsSolver)))
        {
            throw new UsageException(problems.Count == 0
                ? $"No problem is left by {MostVariables.Name}."
                : $"{SolverSettings.MaxCalls.Name} needs {AsSolver.Name}.");
        }

        if (given.Has(List) || given.Has(Export))
        {
            ListOrExport(call, set, problems);
            return ExitCode.Ok;
        }

        List<Attempt> attempts = given.Text(Answers) is { } file
            ? ReadAnswers(call, file, set, problems)
            : OwnAttempts.Run(
                call, set, problems, MethodsOf(given), given.Count(Seeds, MostSeeds) ?? 1, given.Has(AsSolver));
        IReadOnlyList<Score> methods = Score.ByMethod(attempts);
        call.Print(
            text => WriteText(text, call, attempts, methods),
            json => WriteJson(json, call, attempts, methods),
            given.Has(Runs)
                ? BenchSheets.Runs(attempts).Timed().Write
                : BenchSheets.ByProblem(methods.SelectMany(method => method.ByProblem)).Timed().Write);
        return call.Cancellation.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Ok;
    }

    private void RefuseAllBut(ParsedArguments given, Setting job, params Setting[] allowed)
    {
        if (given.Has(job) && Settings.Except([job, Common.Format, MostVariables, .. allowed])
            .FirstOrDefault(given.Has) is { } other)
        {
            throw new UsageException($"{other.Name} does not go with {job.Name}.");
        }
    }

    private static List<string> Words(ParsedArguments given, Setting setting) =>
        [.. given.All(setting).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))];

    private static List<string> MethodsOf(ParsedArguments given) =>
        [.. Words(given, Methods).DefaultIfEmpty(OwnAttempts.Verify).SelectMany(MethodsCalled).Distinct()];

    private static IReadOnlyList<string> MethodsCalled(string word)
    {
        string[] choices = [.. OwnAttempts.Methods, "all"];
        string method = Spelling.Match(word, choices) ?? throw new UsageException(
            $"--method must be among {string.Join(", ", choices)}, not '{word}'.{Hint.For(word, choices)}");
        return method == "all" ? OwnAttempts.Methods : [method];
    }

    private static void ListOrExport(Invocation call, ProblemSet set, IReadOnlyList<Problem> problems)
    {
        var sheet = BenchSheets.Problems([.. problems.Select(problem => (problem, set.Load(problem)))]);
        string? folder = call.Arguments.Text(Export);
        if (folder is not null)
        {
            set.Export(problems, folder.Length > 0 ? folder : throw new UsageException("--export needs a folder."));
        }

        call.Print(
            text => _ = folder is null
                ? text.Table(sheet.Table())
                : text.Line($"Wrote {Figures.Count(problems.Count, "model file")} and reference.csv to {folder}."),
            json => sheet.Write(json, "problems"),
            sheet.Write);
    }

    private static List<Attempt> ReadAnswers(
        Invocation call, string file, ProblemSet set, IReadOnlyList<Problem> problems)
    {
        using Stream stream = InputFile.Open(file, call.Terminal);
        var answers = new AnswerFile(stream, InputFile.NameOf(file), set);
        if (answers.OtherColumns.Count > 0)
        {
            call.Terminal.Say($"These columns play no part in the score: {string.Join(", ", answers.OtherColumns)}.");
        }

        List<Attempt> attempts = answers.Attempts.FindAll(attempt => problems.Contains(attempt.Problem));
        int missing = problems.Except(attempts.Select(attempt => attempt.Problem)).Count();
        if (missing > 0)
        {
            call.Terminal.Say($"The file has no row for {missing} of {Figures.Count(problems.Count, "problem")}.");
        }

        return attempts;
    }

    private static void WriteText(TextPage text, Invocation call, List<Attempt> attempts, IReadOnlyList<Score> methods)
    {
        foreach (Score method in methods)
        {
            bool manyRuns = method.Runs > method.ByProblem.Count;
            text.Blank().Line(method.Method).Table(call.Arguments.Has(Runs)
                ? BenchSheets.Runs(attempts.FindAll(attempt => attempt.Method == method.Method)).Timed().Table()
                : BenchSheets.ByProblem(method.ByProblem, manyRuns).Timed().Table());
            foreach (Score score in method.ByProblem.Where(score => score.Ok < score.Runs && score.Warnings.Length > 0))
            {
                text.Paragraph($"Doubtful on {score.Problem.Name}: {score.Warnings.Replace(" ", ", ")}", "  ");
            }
        }

        text.Blank().Table(BenchSheets.ByMethod(methods).TimedInTotal().Table()).Blank().Paragraph(
            "Error is against the reference, and z is that error in standard errors. "
            + "Wrong counts the OK runs with z beyond 4. Covered is the share of 95% intervals that hold the "
            + "reference; Lowest is that share on the worst problem.");
        text.Paragraph(
            call.Cancellation.IsCancellationRequested ? "Interrupted: these are the runs that had finished." : null);
    }

    private static void WriteJson(
        Utf8JsonWriter json, Invocation call, List<Attempt> attempts, IReadOnlyList<Score> methods)
    {
        List<Score> scores = [.. methods.SelectMany(method => method.ByProblem)];
        json.WriteString(
            "status", Names.Of(call.Cancellation.IsCancellationRequested ? Status.Interrupted : Status.Ok));
        BenchSheets.ByMethod(methods).Write(json, "methods");
        BenchSheets.ByProblem(scores).Write(json, "scores");
        if (call.Arguments.Has(Runs))
        {
            BenchSheets.Runs(attempts).Write(json, "runs");
        }

        json.WriteStartObject("run");
        json.WriteString("version", RunRecord.Version);
        json.WriteStartObject("options");
        foreach (Setting setting in call.Command.Settings.Where(setting => call.Arguments.All(setting).Count > 0))
        {
            json.WriteString(setting.Key, string.Join(',', call.Arguments.All(setting)));
        }

        foreach (Setting flag in ((Setting[])[Common.Prove, AsSolver]).Where(call.Arguments.Has))
        {
            json.WriteBoolean(flag.Key, true);
        }

        json.WriteEndObject();
        new Sheet<Score>(methods).Text("method", score => score.Method).TimedInTotal().Write(json, "methods");
        new Sheet<Score>(scores).Text("method", score => score.Method).Text("problem", score => score.Problem.Name)
            .Timed().Write(json, "scores");
        json.WriteEndObject();
    }
}
