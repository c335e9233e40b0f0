using System.Runtime.InteropServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Text;

namespace HpcReliability.Execution.Solvers;

/// <summary>
/// The solvers of one analysis. It remembers every call, so that all outputs and limit states share it, counts calls
/// against the budget, and keeps them in the checkpoint.
/// </summary>
internal sealed class SolverSession : ISolvers, IDisposable
{
    // Only plain sampling gets this far, and it never comes back to a point.
    private const int MostRemembered = 1_000_000;

    // Two programs that agree this well, relative to an output, are taken for the same solver.
    private const double SameAnswer = 1e-4;

    private static readonly IEqualityComparer<double[]> SameInputs = EqualityComparer<double[]>.Create(
        (a, b) => MemoryMarshal.AsBytes(a.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(b.AsSpan())),
        inputs =>
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(inputs.AsSpan()));
            return hash.ToHashCode();
        });

    private readonly AnalysisOptions options;
    private readonly Budget budget;
    private readonly Dictionary<Callee, Member> members = [];
    private readonly Lock gate = new();
    private readonly KeptCalls? kept;
    private bool isOver;

    /// <exception cref="ModelException">A table has no solver, or a solver no table.</exception>
    /// <exception cref="CheckpointException">The checkpoint is damaged, or holds another solver's calls.</exception>
    private SolverSession(Model model, AnalysisOptions options, Budget budget)
    {
        (this.options, this.budget) = (options, budget);
        foreach (ExternalCall call in model.Compiled.Graph.Calls.DistinctBy(call => call.Callee))
        {
            Callee callee = call.Callee;
            Solver solver = callee.Function is { } own ? Solver.Of(x => [own(x)]) : options.Solvers![callee.Name];

            // A delegate has no command by which to know it again, so it must at least be part of the same model.
            string signature = $"{string.Join(", ", callee.Inputs)} -> {string.Join(", ", callee.Outputs)}"
                + (callee.Function is null ? "" : $" in {model.Compiled.Origin!.Meaning.Whole:x32}");
            members[callee] = new Member(
                KeptCalls.Field(callee.Function is null ? callee.Name : $"{callee.Name} #{members.Count + 1}"),
                KeptCalls.Field(signature), KeptCalls.Field(string.Join(' ', solver.Words ?? ["(C#)"])),
                new SolverPool(callee, NamesOfInputs(model, callee), solver, options, () => budget.MustStop));
        }

        try
        {
            kept = options.Checkpoint is { } path ? new KeptCalls(path, options.Log) : null;
            Resume();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The calls that the analysis has used, those from the checkpoint included.</summary>
    public long Calls { get; private set; }

    /// <summary>Those of them that came from the checkpoint.</summary>
    public long Resumed { get; private set; }

    public long MaxCalls => options.MaxCalls ?? AnalysisOptions.DefaultMaxCalls;

    /// <summary>At how many more points the whole model can be evaluated.</summary>
    public long PointsLeft => (MaxCalls - Calls) / members.Count;

    /// <summary>Whether a call was refused because the budget had no room for it.</summary>
    public bool IsSpent { get; private set; }

    /// <inheritdoc cref="KeptCalls.Error"/>
    public string? CheckpointError => kept?.Error;

    /// <summary>Null unless the model is to be treated as costly.</summary>
    public static SolverSession? For(Model model, AnalysisOptions options, Budget budget)
    {
        IReadOnlyList<ExternalCall> calls = model.Compiled.Graph.Calls;
        if (calls.Count == 0 && !options.IsCostly)
        {
            return null;
        }

        Callee[] tables = [.. calls.Select(call => call.Callee).Where(callee => callee.Function is null).Distinct()];
        string[] names = [.. tables.Select(table => table.Name)], given = [.. options.Solvers?.Keys ?? []];
        var errors = new ErrorLog(model.Source?.Name);
        foreach (string name in given.Except(names))
        {
            errors.Add(0, $"the model has no table [external] for the solver {Spelling.Quote(name)}"
                + errors.Suggest(name, names));
        }

        foreach (Callee table in tables.Where(table => !given.Contains(table.Name)))
        {
            errors.Add(table.Line, $"a model never starts a program by itself: name the solver with "
                + $"--solver {table.Name}=\"COMMAND\" or, in C#, with the option Solvers");
        }

        if (calls.Count == 0 && errors.Count == 0)
        {
            errors.Add(0, "a limit on calls needs a solver, but the model has no table [external] and no delegate");
        }

        errors.ThrowIfAny();
        return options.IsCostly ? new SolverSession(model, options, budget) : null;
    }

    public double[][] Call(Callee callee, IReadOnlyList<double[]> inputs)
    {
        ObjectDisposedException.ThrowIf(isOver, this);
        Member member = members[callee];
        if (member.Known.Count > MostRemembered)
        {
            member.Known.Clear();
        }

        // An input that is NaN comes from a formula or a solver that was undefined, and stays so.
        List<double[]> fresh = [.. inputs
            .Where(x => !member.Known.ContainsKey(x) && !Array.Exists(x, double.IsNaN)).Distinct(SameInputs)];

        // A part of a batch would be of no use to anyone, so the calls are better saved.
        IsSpent |= Calls + fresh.Count > MaxCalls && !budget.MustStop;
        if (fresh.Count > 0 && !IsSpent && !budget.MustStop)
        {
            Make(member, fresh);
        }

        budget.HasLostCalls |= fresh.Exists(x => !member.Known.ContainsKey(x));
        double[] undefined = Array.ConvertAll(callee.Outputs, _ => double.NaN);
        return [.. inputs.Select(x => member.Known.GetValueOrDefault(x, undefined))];
    }

    /// <summary>Stops the analysis, which needs more calls than are left.</summary>
    public void RunOut() => IsSpent = budget.HasLostCalls = true;

    /// <summary>Ends the programs, and gives a result its count of calls.</summary>
    /// <inheritdoc cref="SolverPool.Finish" path="/exception"/>
    public Result Finish(Result result)
    {
        foreach (Member member in members.Values)
        {
            member.Pool.Finish();
        }

        return (IsSpent ? CallLimit.Mark(result, MaxCalls) : result) with { SolverCalls = Calls };
    }

    public void Dispose()
    {
        isOver = true;
        foreach (Member member in members.Values)
        {
            member.Pool.Dispose();
            member.Known.Clear();
            member.Saved.Clear();
        }

        kept?.Dispose();
    }

    // A family stands for its members, in order of declaration.
    private static string[] NamesOfInputs(Model model, Callee callee)
    {
        ILookup<string, string> families = model.Parameters.Keys
            .Concat(model.Variables.Select(variable => variable.Name))
            .Concat(model.Definitions.Select(definition => definition.Name))
            .Where(name => name.EndsWith(']'))
            .ToLookup(name => name.Split('[')[0]);
        return [.. callee.Inputs.SelectMany(
            input => families[input].DefaultIfEmpty(KeptCalls.Field(input).Replace(',', ';')))];
    }

    private void Make(Member member, List<double[]> fresh)
    {
        List<double[]> asked = [];
        foreach (double[] inputs in fresh)
        {
            if (member.Saved.Remove(inputs, out double[]? outputs))
            {
                (member.Known[inputs], Calls, Resumed) = (outputs, Calls + 1, Resumed + 1);
            }
            else
            {
                asked.Add(inputs);
            }
        }

        if (asked.Count == 0)
        {
            return;
        }

        int caller = Environment.CurrentManagedThreadId;
        member.Pool.Run(asked, (inputs, outputs) =>
        {
            lock (gate)
            {
                (member.Known[inputs], Calls) = (outputs, Calls + 1);
                kept?.AddCall(member.Name, inputs, outputs);
            }

            if (Environment.CurrentManagedThreadId == caller)
            {
                options.Progress?.Report(new SamplingProgress { SolverCalls = Calls, Elapsed = budget.Elapsed });
            }
        });
    }

    private void Resume()
    {
        if (kept is null)
        {
            return;
        }

        foreach ((string name, (string signature, _)) in kept.Solvers)
        {
            if (!members.Values.Any(member => member.Name == name && member.Signature == signature))
            {
                throw new CheckpointException(
                    kept.Path, $"belongs to another model, with the solver {Spelling.Quote($"{name}: {signature}")}");
            }
        }

        foreach (Member member in members.Values)
        {
            foreach ((_, double[] inputs, double[] outputs) in kept.Calls.Where(call => call.Solver == member.Name))
            {
                member.Saved[inputs] = outputs;
            }

            if (kept.Solvers.GetValueOrDefault(member.Name).Command != member.Command && IsSameSolver(member))
            {
                kept.AddSolver(member.Name, member.Signature, member.Command);
            }
        }

        if (kept.Calls.Count > 0)
        {
            options.Log?.Invoke($"Continuing from the checkpoint {kept.Path}, which holds {kept.Calls.Count} calls.");
        }

        kept.Calls.Clear();
    }

    // Another command may mean another mesh. Its answers must not be mixed with the old ones, so one is asked again.
    private bool IsSameSolver(Member member)
    {
        (double[]? inputs, double[] before) = member.Saved.LastOrDefault(call => call.Value.All(double.IsFinite));
        if (inputs is null)
        {
            return true;
        }

        double[]? now = null;
        member.Pool.Run([inputs], (_, outputs) => now = outputs);
        if (now?.Where((y, k) => !(Math.Abs(y - before[k]) <= SameAnswer * Math.Abs(before[k]))).Any() == true)
        {
            string command = Spelling.Quote(kept!.Solvers[member.Name].Command);
            throw new CheckpointException(kept.Path, $"belongs to the command {command}, which gave other answers");
        }

        return now is not null;
    }

    /// <summary>One solver. A call moves from <see cref="Saved"/> to <see cref="Known"/> when it is counted.</summary>
    private sealed record Member(string Name, string Signature, string Command, SolverPool Pool)
    {
        public Dictionary<double[], double[]> Known { get; } = new(SameInputs);

        public Dictionary<double[], double[]> Saved { get; } = new(SameInputs);
    }
}
