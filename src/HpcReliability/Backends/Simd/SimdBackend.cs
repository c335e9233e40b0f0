using HpcReliability.Backends.Screening;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Simd;

/// <summary>Runs jobs on the CPU's vector instructions, with one chunk to a thread at a time.</summary>
internal sealed class SimdBackend(int threads, InstructionSet set) : IHostBackend
{
    // Compiling a loop takes a millisecond or two, and the loops of a density serve only one job.
    private const int MostShapes = 40, MostShapesOfDensity = 4;

    // Reading the clock costs as much as a hundred of the cheapest samples. A power of two, so no piece crosses 2^32.
    private const int SamplesBetweenChecks = 16384;

    // From this cost of a sample, so many take a tenth of a second, and the clock is read after every block.
    private const int CostlySample = 50_000;

    private const int MostThreadsOfCore = 16;

    private (SamplingJob Job, WorkerPool Pool, Screen? Screen)? summing;
    private (CompiledModel Model, Func<PointSet, PointSet> Function)? evaluating;

    public Backend Kind => Backend.Simd;

    public string Device => set.Name;

    /// <summary>Whether crude sampling may use a <see cref="Screen"/>, which changes the speed alone.</summary>
    public bool Screens { get; init; } = ScreenPlan.IsAllowed;

    public void Prepare(SamplingJob job, double samples)
    {
        if (!ReferenceEquals(summing?.Job, job))
        {
            Screen? screen = Screens && ScreenPlan.Suits(job) ? new Screen(job, set) : null;
            summing = (job, PoolFor(job.Model, SummingProgram(job)), screen);
        }

        summing!.Value.Screen?.Prepare(samples, threads);
    }

    public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop)
    {
        Prepare(job, Chunk.SamplesIn(chunks));
        var prepared = summing!.Value;
        var sums = new Sums?[chunks.Length];
        prepared.Pool.ForEach(chunks.Length, (worker, index) =>
        {
            bool finished = RunChunk(worker, prepared.Screen, chunks[index], mustStop, job.Model.Cost > CostlySample);
            double[] values = worker.TakeSums();
            if (CountsOnly(job))
            {
                SumLoops.CountsAsWeights(values);
            }

            sums[index] = finished ? new Sums(chunks[index].Count, values) : null;
        });
        return Sums.Leading(sums);
    }

    public double[] Evaluate(CompiledModel model, PointSet points)
    {
        if (evaluating is not { } prepared || !ReferenceEquals(prepared.Model, model))
        {
            evaluating = prepared = (model, Evaluating(model, [model.System]));
        }

        return prepared.Function(points).Values;
    }

    public Func<PointSet, PointSet> Evaluating(CompiledModel model, int[] nodes)
    {
        PointFunction into = EvaluatingInto(model, nodes);
        return points =>
        {
            var values = new PointSet(nodes.Length, points.Count);
            into(points, points.Count, values);
            return values;
        };
    }

    public PointFunction EvaluatingInto(CompiledModel model, int[] nodes)
    {
        var program = new BlockProgram(set);
        int[] inputs = Array.ConvertAll(new int[model.Dimension], _ => program.TakeRow());
        int[] outputs = GraphLoops.Add(program, model.Graph, nodes, InputRows.Kept(inputs), MostShapes);
        WorkerPool pool = PoolFor(model, program);
        return (points, total, values) => pool.ForEachBlock(total, (worker, start, count) =>
        {
            for (int i = 0; i < inputs.Length; i++)
            {
                points.Coordinate(i).Slice(start, count).CopyTo(worker.Row(inputs[i]));
            }

            worker.Run(0, count);
            for (int k = 0; k < outputs.Length; k++)
            {
                worker.Row(outputs[k])[..count].CopyTo(values.Coordinate(k)[start..]);
            }
        });
    }

    public Func<long, int, PointSet> Drawing(SamplingJob job, int[] nodes, bool reuseMemory = false)
    {
        var program = new BlockProgram(set);
        var generator = new GeneratorLoops(program, job.Seed, job.Stream);
        (int[] u, int weight) = new MixtureLoops(program, job.Density, generator).Add(job.Model.Dimension, 0);
        int[] rows = [.. u, weight, .. GraphLoops.Add(program, job.Model.Graph, nodes, InputRows.Kept(u), MostShapes)];
        WorkerPool pool = PoolFor(job.Model, program);
        var earlier = new List<PointSet>();
        return (first, total) =>
        {
            if (earlier.Find(points => points.Count == total) is not { } values)
            {
                values = new PointSet(rows.Length, total);
                if (reuseMemory)
                {
                    earlier.Add(values);
                }
            }

            pool.ForEachBlock(total, (worker, start, count) =>
            {
                worker.Run(first + start, count);
                for (int i = 0; i < rows.Length; i++)
                {
                    worker.Row(rows[i])[..count].CopyTo(values.Coordinate(i)[start..]);
                }
            });
            return values;
        };
    }

    public T[] SideBySide<T>(CompiledModel model, int tasks, Func<IHostBackend, int, T> run)
    {
        var results = new T[tasks];
        var own = new SimdBackend?[Math.Min(ThreadsFor(model), tasks)];
        ParallelLoop.ForEach(tasks, own.Length, (member, task) =>
            results[task] = run(own[member] ??= own.Length == 1 ? this : new SimdBackend(1, set), task));
        return results;
    }

    public void Dispose() => (summing, evaluating) = (null, null);

    private static bool CountsOnly(SamplingJob job) => job.Density.IsStandard && job.Events.Length == 0;

    private static bool RunChunk(BlockWorker worker, Screen? screen, Chunk chunk, Func<bool> mustStop, bool isCostly)
    {
        for (long first = chunk.First, end; first < chunk.End; first = end)
        {
            end = Math.Min(chunk.End, (first / SamplesBetweenChecks + 1) * SamplesBetweenChecks);
            if (mustStop())
            {
                return false;
            }

            if (screen?.Program is not null)
            {
                screen.Run(worker, first, (int)(end - first));
                continue;
            }

            for (; first < end; first += worker.BlockSize)
            {
                if (isCostly && mustStop())
                {
                    return false;
                }

                worker.Run(first, (int)Math.Min(worker.BlockSize, end - first));
            }
        }

        return true;
    }

    private BlockProgram SummingProgram(SamplingJob job)
    {
        var program = new BlockProgram(set);
        var generator = new GeneratorLoops(program, job.Seed, job.Stream);
        InputRows inputs = generator.Normals();
        int? weight = null;
        if (!CountsOnly(job))
        {
            var mixture = new MixtureLoops(program, job.Density, generator);
            (int[] u, weight) = mixture.Add(job.Model.Dimension, MostShapesOfDensity);
            inputs = InputRows.Kept(u);
        }

        int[] outputs = GraphLoops.Add(program, job.Model.Graph, [job.Model.System, .. job.Events], inputs, MostShapes);
        SumLoops.Add(program, outputs, weight, job.Model.Undefined == UndefinedSamples.Fails);
        return program;
    }

    /// <summary>
    /// A delegate runs on the caller's thread, so that it need not be thread-safe and its exceptions stay as they are.
    /// </summary>
    private int ThreadsFor(CompiledModel model) =>
        model.IsBlackBox ? 1 : Math.Min(threads, MostThreadsOfCore * Environment.ProcessorCount);

    private WorkerPool PoolFor(CompiledModel model, BlockProgram program) => new(program, ThreadsFor(model));
}
