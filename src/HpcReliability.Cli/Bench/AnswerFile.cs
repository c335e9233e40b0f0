using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

/// <summary>Reads another solver's answers, one to a row.</summary>
internal sealed class AnswerFile
{
    private static readonly CsvColumn Name = new("problem", "name", "problem_name", "model"),
        Pf = new("pf", "probability", "failure_probability", "pf_estimate", "estimate"),
        Beta = new("beta", "β", "reliability_index"),
        Cov = new("cov", "cv", "coefficient_of_variation"),
        StandardError = new("standard_error", "std_error", "std_err", "se"),
        Lower = new("ci95_lower", "ci95_low", "ci95_lo", "ci_lower", "ci_low", "lower"),
        Upper = new("ci95_upper", "ci95_high", "ci95_hi", "ci_upper", "ci_high", "upper"),
        Method = new("method", "solver"),
        Seed = new("seed"),
        Status = new("status"),
        FormBeta = new("form_beta"),
        Calls = new("calls", "evaluations", "n_calls", "g_calls"),
        Seconds = new("seconds", "time", "time_s", "time(s)");

    private static readonly CsvColumn[] Columns =
        [Name, Pf, Beta, Cov, StandardError, Lower, Upper, Method, Seed, Status, FormBeta, Calls, Seconds];

    private readonly CsvDocument table;
    private readonly ErrorLog errors;

    /// <exception cref="ModelException">It holds every error of the file, each with its line.</exception>
    public AnswerFile(Stream stream, string fileName, ProblemSet problems)
    {
        errors = new ErrorLog(fileName);
        table = new CsvDocument(CsvDocument.Decode(stream, errors), Columns, errors);
        if (!table.Has(Pf) && !table.Has(Beta))
        {
            throw errors.Fatal(table.HeaderLine, "the header needs a column pf, or beta");
        }

        foreach (CsvRow row in table.Rows)
        {
            string name = table.Text(row, Name);
            Problem? problem = problems.Find(name);
            if (problem is null)
            {
                errors.Add(row.Line, name.Length == 0
                    ? "the row names no problem"
                    : $"unknown problem {Spelling.Quote(name)}{errors.Suggest(name, problems.Names)}");
            }

            Attempts.Add(Read(row, problem ?? problems.All[0], Path.GetFileNameWithoutExtension(fileName)));
        }

        errors.ThrowIfAny();
        if (Attempts.Count == 0)
        {
            throw errors.Fatal(table.HeaderLine, "no answer follows the header");
        }
    }

    public List<Attempt> Attempts { get; } = [];

    /// <summary>The headers of the columns that play no part in the score.</summary>
    public IReadOnlyList<string> OtherColumns => table.OtherColumns;

    private Attempt Read(CsvRow row, Problem problem, string defaultMethod)
    {
        double? pf = table.Number(row, Pf, 0, 1)
            ?? (table.Number(row, Beta) is { } beta ? Reliability.PfOf(beta) : null);
        double? error = table.Number(row, StandardError, 0) ?? pf * table.Number(row, Cov, 0);
        Interval? stated = ReadInterval(row, pf);
        error ??= (stated?.Upper - stated?.Lower) / (2 * SampledValue.Quantile95);
        return new Attempt(problem, table.Text(row, Method) is { Length: > 0 } method ? method : defaultMethod)
        {
            Seed = table.Text(row, Seed),
            IsOk = ReadStatus(row) && pf is not null,
            Pf = pf,
            StandardError = error,
            Ci95 = stated ?? ((pf, error) is ({ } centre, { } size) ? Around(centre, size) : null),
            FormBeta = table.Number(row, FormBeta),
            Calls = table.Number(row, Calls, 0),
            Seconds = table.Number(row, Seconds, 0),
        };
    }

    private static Interval Around(double pf, double error) =>
        new(pf - SampledValue.Quantile95 * error, pf + SampledValue.Quantile95 * error);

    private Interval? ReadInterval(CsvRow row, double? pf)
    {
        int errorsBefore = errors.Count;
        (double? lower, double? upper) = (table.Number(row, Lower), table.Number(row, Upper, 0));
        if (errors.Count == errorsBefore
            && (lower is null != upper is null || lower > upper || pf < lower || pf > upper))
        {
            errors.Add(row.Line, "the interval needs both ends, with pf between them");
        }

        return (lower, upper) is ({ } low, { } high) ? new Interval(low, high) : null;
    }

    private bool ReadStatus(CsvRow row)
    {
        string status = table.Text(row, Status);
        string[] good = ["ok", "converged", "success"];
        string[] all = [.. good, "doubtful", "interrupted", "failed", "error", "not-converged"];
        string? known = status.Length == 0 ? "ok" : Spelling.Match(status, all);
        if (known is null)
        {
            errors.Add(row.Line, $"unknown status {Spelling.Quote(status)}{Spelling.SuggestOrList(status, all)}");
        }

        return good.Contains(known);
    }
}
