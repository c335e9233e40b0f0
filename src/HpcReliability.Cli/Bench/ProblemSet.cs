using System.IO.Enumeration;
using HpcReliability.Cli.Arguments;
using HpcReliability.Reporting.Formats;
using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

/// <summary>
/// A table of references, with a model file for each row: the built-in set, or a folder laid out like it.
/// </summary>
internal sealed class ProblemSet
{
    private const string Table = "reference.csv";

    private static readonly CsvColumn Name = new("name", "problem"), Pf = new("pf_reference"),
        Uncertainty = new("reference_rel_uncertainty"), FormBeta = new("beta_form"), How = new("how"),
        Source = new("source"), Trait = new("trait");

    private readonly string? folder;
    private readonly Dictionary<string, Problem> byName = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="folder">Null for the set that the build embeds from benchmarks/problems.</param>
    public ProblemSet(string? folder = null)
    {
        this.folder = folder;
        var errors = new ErrorLog(PathOf(Table));
        using Stream stream = Open(Table);
        var table = new CsvDocument(
            CsvDocument.Decode(stream, errors), [Name, Pf, Uncertainty, FormBeta, How, Source, Trait], errors);
        foreach (CsvRow row in table.Rows)
        {
            int errorsBefore = errors.Count;
            Problem problem = Read(table, row);
            string? fault = errors.Count > errorsBefore ? null
                : !(problem.Pf > 0) ? "pf_reference must be above 0"
                : problem.Name.Length == 0 || problem.Name.AsSpan().ContainsAny("/\\:\0")
                    ? "name must be that of a model file in this folder"
                : !byName.TryAdd(problem.Name, problem) ? $"the problem {Spelling.Quote(problem.Name)} is listed twice"
                : null;
            if (fault is not null)
            {
                errors.Add(row.Line, fault);
            }
        }

        errors.ThrowIfAny();
        All = byName.Count > 0
            ? [.. byName.Values]
            : throw errors.Fatal(table.HeaderLine, "the table lists no problem");
    }

    public IReadOnlyList<Problem> All { get; }

    public IEnumerable<string> Names => byName.Keys;

    /// <summary>The problem of that name, in any case and with or without its file's extension.</summary>
    public Problem? Find(string name) => byName.GetValueOrDefault(name)
        ?? (name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) ? byName.GetValueOrDefault(name[..^5]) : null);

    /// <summary>
    /// The problems that match any of the patterns, in which * stands for anything; all if there is none.
    /// </summary>
    public IReadOnlyList<Problem> Select(IReadOnlyList<string> patterns)
    {
        if (patterns.FirstOrDefault(pattern => !All.Any(problem => Matches(pattern, problem))) is { } unknown)
        {
            string hint = Hint.For(unknown, byName.Keys);
            throw new UsageException($"There is no problem '{unknown}'.{hint} 'hpcrel bench --list' lists them.");
        }

        return [.. All.Where(problem => patterns.Count == 0 || patterns.Any(pattern => Matches(pattern, problem)))];

        bool Matches(string pattern, Problem problem) =>
            Find(pattern) == problem || FileSystemName.MatchesSimpleExpression(pattern, problem.Name);
    }

    public Model Load(Problem problem)
    {
        using Stream stream = Open(FileOf(problem));
        return Model.Load(stream, PathOf(FileOf(problem)));
    }

    /// <summary>Writes the problems' model files, and their rows of the table.</summary>
    public void Export(IReadOnlyList<Problem> problems, string target)
    {
        Directory.CreateDirectory(target);
        string[] lines = ReadText(Table).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        List<(string Path, string Text)> files =
        [
            .. problems.Select(problem => (Path.Combine(target, FileOf(problem)), ReadText(FileOf(problem)))),
            (Path.Combine(target, Table), string.Concat(lines.Where(IsKept).Select(line => line + "\n"))),
        ];
        files.ForEach(file => AtomicFile.CheckWritable(file.Path));
        files.ForEach(file => AtomicFile.Write(file.Path, file.Text));

        bool IsKept(string line) => Find(line.Split(',')[0]) is not { } problem || problems.Contains(problem);
    }

    private static Problem Read(CsvDocument table, CsvRow row)
    {
        double pf = table.Number(row, Pf, 0, 1) ?? 0, relative = table.Number(row, Uncertainty, 0) ?? 0;
        return new Problem(
            table.Text(row, Name), pf, double.Hypot(relative * pf, RoundingError(table.Text(row, Pf), pf)))
        {
            FormBeta = table.Number(row, FormBeta),
            How = table.Text(row, How),
            Source = table.Text(row, Source),
            Trait = table.Text(row, Trait),
        };
    }

    // Line sampling is exact on a linear problem, and must not be called wrong for digits that the table lacks.
    // The error is uniform within half a unit of the last digit. A short value such as 1e-3 counts as six digits.
    private static double RoundingError(string written, double value)
    {
        int digits = written.Split('e', 'E')[0].Where(char.IsAsciiDigit).SkipWhile(digit => digit == '0').Count();
        return Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - Math.Max(digits, 6)) / Math.Sqrt(12);
    }

    private static string FileOf(Problem problem) => problem.Name + ".toml";

    private string PathOf(string file) => folder is null ? file : Path.Combine(folder, file);

    private string ReadText(string file)
    {
        using Stream stream = Open(file);
        return CsvDocument.Decode(stream, new ErrorLog(PathOf(file)));
    }

    private Stream Open(string file) =>
        folder is null ? typeof(ProblemSet).Assembly.GetManifestResourceStream($"problems/{file}")!
        : File.Exists(PathOf(file)) ? File.OpenRead(PathOf(file))
        : throw new UsageException($"There is no file '{PathOf(file)}'. 'hpcrel bench --export DIR' shows the layout.");
}
