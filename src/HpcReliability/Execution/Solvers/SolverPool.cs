using System.ComponentModel;
using System.Runtime.ExceptionServices;
using HpcReliability.Compilation;
using HpcReliability.Text;

namespace HpcReliability.Execution.Solvers;

/// <summary>Runs batches on the copies of one solver, and holds each answer against the protocol.</summary>
/// <param name="callee">The table or the delegate.</param>
/// <param name="names">The name of each number in a line of inputs.</param>
/// <param name="solver">What computes the outputs.</param>
/// <param name="options">The number of copies, and the time limit of a call.</param>
/// <param name="mustStop">Whether the run is over.</param>
internal sealed class SolverPool(
    Callee callee, string[] names, Solver solver, AnalysisOptions options, Func<bool> mustStop) : IDisposable
{
    private const int InputsShown = 40, MostLinesAtOnce = 4096;

    private readonly SolverProcess?[] processes = new SolverProcess?[options.SolverJobs];
    private readonly double[]?[] lastInputs = new double[options.SolverJobs][];
    private ExceptionDispatchInfo? fault;

    private IEnumerable<SolverProcess> Running => processes.OfType<SolverProcess>();

    /// <summary>Hands on each answer as it comes, from any thread. A run that must stop leaves some out.</summary>
    public void Run(IReadOnlyList<double[]> inputs, Action<double[], double[]> answered)
    {
        fault?.Throw();
        if (solver.Batch is { } whole)
        {
            RunWhole(whole, inputs, answered);
            return;
        }

        int next = -1, perCopy = (inputs.Count + processes.Length - 1) / processes.Length;
        double[][][] shares = [.. inputs.Chunk(solver.ReadsBatches ? Math.Min(perCopy, MostLinesAtOnce) : 1)];
        Thread[] others = [.. Enumerable.Range(1, Math.Min(processes.Length, shares.Length) - 1)
            .Select(job => new Thread(() => Work(job)) { IsBackground = true })];
        Array.ForEach(others, thread => thread.Start());
        Work(0);
        Array.ForEach(others, thread => thread.Join());
        fault?.Throw();

        void Work(int job)
        {
            try
            {
                for (int i; fault is null && !mustStop() && (i = Interlocked.Increment(ref next)) < shares.Length;)
                {
                    Answer(job, shares[i], answered);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    /// <summary>Ends the programs.</summary>
    /// <exception cref="SolverException">One has printed more lines of numbers than it was sent.</exception>
    public void Finish()
    {
        End();
        for (int job = 0; job < processes.Length && fault is null; job++)
        {
            // A word of farewell does no harm, but further numbers show that the answers were out of step.
            if (processes[job]?.Surplus() is { } line && NumberLine.Read(line) is [_, ..])
            {
                throw Failure(job, OutOfStep(line));
            }
        }
    }

    public void Dispose()
    {
        End();
        Running.ToList().ForEach(process => process.Dispose());
        Array.Clear(processes);
    }

    private static string OutOfStep(string line) => $"printed a further line, {Spelling.Quote(line)} "
        + "(it must print one line for each that it reads, and all else on standard error)";

    private void End()
    {
        Running.ToList().ForEach(process => process.Dismiss());
        Running.ToList().ForEach(process => process.AwaitEnd());
    }

    private void RunWhole(
        Func<double[][], double[][]> function, IReadOnlyList<double[]> inputs, Action<double[], double[]> answered)
    {
        double[][]? outputs = function([.. inputs.Select(x => x.ToArray())]);
        if (outputs?.Length != inputs.Count)
        {
            throw new SolverException(
                $"The solver {Spelling.Quote(callee.Name)} gave {outputs?.Length ?? 0} answers "
                + $"for a batch of {inputs.Count}.");
        }

        for (int i = 0; i < outputs.Length; i++)
        {
            answered(inputs[i], Complete(outputs[i]) ?? throw Failure(inputs[i], $"gave {Miscount(outputs[i])}"));
        }
    }

    private void Answer(int job, double[][] share, Action<double[], double[]> answered)
    {
        if (solver.Function is { } function)
        {
            double[] given = function([.. share[0]]);
            answered(share[0], Complete(given) ?? throw Failure(share[0], $"gave {Miscount(given)}"));
            return;
        }

        SolverProcess process = processes[job] ??= Start(job);
        if (lastInputs[job] is not null && process.Surplus() is { } surplus)
        {
            throw Failure(job, OutOfStep(surplus));
        }

        process.Ask(solver.ReadsBatches ? BatchOf(share) : NumberLine.Of(share[0]), share.Length);
        for (int i = 0; i < share.Length && Await(job, share[i]) is { } outputs; i++)
        {
            answered(share[i], outputs);
        }
    }

    private string BatchOf(double[][] share) => share[0].Length == names.Length
        ? $"{string.Join(',', names)}\n{string.Join('\n', share.Select(NumberLine.Of))}\n"
        : throw Failure(share[0], "reads batches, so the families among its inputs must keep their size");

    private double[]? Await(int job, double[] inputs)
    {
        lastInputs[job] = inputs;

        // After a fault, the calls in flight are worth waiting for only if they will be kept.
        (string? line, string? trouble) = processes[job]!.Await(
            options.SolverTimeout, () => mustStop() || (fault is not null && options.Checkpoint is null));
        if (line is null)
        {
            return trouble is null ? null : throw Failure(job, trouble);
        }

        double[]? numbers = NumberLine.Read(line);
        return Complete(numbers) ?? throw Failure(job, $"printed {Spelling.Quote(line.TrimEnd())}, " + (numbers is null
            ? "which is not a line of numbers (all else belongs on standard error)"
            : $"which is {Miscount(numbers)}"));
    }

    private SolverProcess Start(int job)
    {
        try
        {
            return new SolverProcess(solver.Words!, job, solver.ReadsBatches ? MostLinesAtOnce : 1);
        }
        catch (Win32Exception error)
        {
            string cause = Directory.Exists(solver.Words![0])
                ? "It is a folder"
                : new Win32Exception(error.NativeErrorCode).Message;
            throw new SolverException(
                $"Cannot start {Spelling.Quote(solver.Words[0])} as the solver {Spelling.Quote(callee.Name)}: "
                + $"{cause.TrimEnd('.')}.");
        }
    }

    // One NaN stands for all outputs.
    private double[]? Complete(double[]? outputs) => outputs?.Length == callee.Outputs.Length ? [.. outputs]
        : outputs is [double.NaN] ? Array.ConvertAll(callee.Outputs, _ => double.NaN)
        : null;

    private string Miscount(double[]? outputs) => $"{outputs?.Length ?? 0} number{(outputs?.Length == 1 ? "" : "s")} "
        + $"instead of {callee.Outputs.Length}: {Spelling.Few([.. callee.Outputs])}";

    private SolverException Failure(int job, string clause)
    {
        SolverProcess process = processes[job]!;
        process.Dismiss();
        string[] error = process.EndOfError;
        return Failure(
            lastInputs[job]!, clause,
            error is [] ? "\n  Its standard error is empty."
            : $"\n  The end of its standard error:{string.Concat(error.Select(line => $"\n    {line}"))}");
    }

    private SolverException Failure(double[] inputs, string clause, string more = "")
    {
        string named = names.Length != inputs.Length || inputs.Length > InputsShown ? ""
            : $"\n  That is: {string.Join(", ", names.Zip(inputs, (n, x) => $"{n} = {NumberText.Show(x)}"))}";
        return new SolverException(
            $"The solver {Spelling.Quote(callee.Name)} {clause}.\n  Its inputs: {NumberLine.Of(inputs)}{named}{more}");
    }
}
