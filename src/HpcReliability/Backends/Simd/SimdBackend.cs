using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Sampling;

namespace HpcReliability.Backends.Simd;

/// <summary>Runs jobs on the CPU's vector instructions, with one chunk to a thread at a time.</summary>
internal sealed class SimdBackend(int threads, InstructionSet set) : IBackend
{
    private const int MostShapes = 40;

    // Reading the clock costs as much as a hundred of the cheapest samples.
    private const int SamplesBetweenChecks = 16384;

    private (SamplingJob Job, Team Team)? summing;
    private (CompiledModel Model, Team Team, int[] Inputs, int Output)? evaluating;

    public Backend Kind => Backend.Simd;

    public string Device => set.Name;

    public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop)
    {
        bool countsOnly = job.Density.IsStandard && job.Events.Length == 0;
        if (summing is not { } prepared || !ReferenceEquals(prepared.Job, job))
        {
            summing = prepared = (job, TeamFor(job.Model, SummingProgram(job, countsOnly)));
        }

        var sums = new Sums[chunks.Length];
        prepared.Team.ForEach(chunks.Length, (worker, index) =>
        {
            bool finished = RunChunk(worker, chunks[index], mustStop);
            double[] values = worker.TakeSums();
            if (countsOnly)
            {
                SumStages.CountsAsWeights(values);
            }

            sums[index] = finished ? new Sums(chunks[index].Count, values) : null!;
        });
        int firstMissing = Array.FindIndex(sums, sum => sum is null);
        return firstMissing < 0 ? sums : sums[..firstMissing];
    }

    public double[] Evaluate(CompiledModel model, PointSet points)
    {
        if (evaluating is not { } prepared || !ReferenceEquals(prepared.Model, model))
        {
            var program = new BlockProgram(set);
            int[] inputs = Array.ConvertAll(new int[model.Dimension], _ => program.TakeRow());
            int output = GraphStages.Add(program, model.Graph, [model.System], InputRows.Kept(inputs), MostShapes)[0];
            evaluating = prepared = (model, TeamFor(model, program), inputs, output);
        }

        double[] g = new double[points.Count];
        prepared.Team.ForEachBlock(points.Count, (worker, start, count) =>
        {
            for (int i = 0; i < prepared.Inputs.Length; i++)
            {
                points.Coordinate(i).Slice(start, count).CopyTo(worker.Row(prepared.Inputs[i]));
            }

            worker.Run(0, count);
            worker.Row(prepared.Output)[..count].CopyTo(g.AsSpan(start));
        });
        return g;
    }

    /// <summary>
    /// A function that gives the values of a range of a job's samples: u, then the weight, then the given nodes.
    /// The range starts at a multiple of 256. With <paramref name="reuseMemory"/>, a call overwrites earlier results.
    /// </summary>
    public Func<long, int, PointSet> Drawing(SamplingJob job, int[] nodes, bool reuseMemory = false)
    {
        var program = new BlockProgram(set);
        (int[] u, int weight) = new DensityStages(program, job.Density, job.Seed, job.Stream).AddAll(job.Model.Dimension);
        int[] rows = [.. u, weight, .. GraphStages.Add(program, job.Model.Graph, nodes, InputRows.Kept(u), MostShapes)];
        Team team = TeamFor(job.Model, program);
        var earlier = new List<PointSet>();
        return (first, total) =>
        {
            if (earlier.Find(points => points.Count == total) is not { } values)
            {
                values = new PointSet(rows.Length, total);
                earlier.AddRange(reuseMemory ? [values] : []);
            }

            team.ForEachBlock(total, (worker, start, count) =>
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

    public void Dispose() => (summing, evaluating) = (null, null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool RunChunk(BlockWorker worker, Chunk chunk, Func<bool> mustStop)
    {
        for (int done = 0; done < chunk.Count; done += worker.BlockSize)
        {
            if (done % SamplesBetweenChecks == 0 && mustStop())
            {
                return false;
            }

            worker.Run(chunk.First + done, Math.Min(worker.BlockSize, chunk.Count - done));
        }

        return true;
    }

    private BlockProgram SummingProgram(SamplingJob job, bool countsOnly)
    {
        var program = new BlockProgram(set);
        var density = new DensityStages(program, job.Density, job.Seed, job.Stream);
        InputRows inputs = density.OnDemand();
        int? weight = null;
        if (!countsOnly)
        {
            (int[] u, weight) = density.AddAll(job.Model.Dimension);
            inputs = InputRows.Kept(u);
        }

        int[] outputs = GraphStages.Add(program, job.Model.Graph, [job.Model.System, .. job.Events], inputs, MostShapes);
        SumStages.Add(program, outputs, weight, job.Model.Undefined == UndefinedSamples.Fails);
        return program;
    }

    /// <summary>A delegate runs on the caller's thread, so that it need not be thread-safe and its exceptions stay as they are.</summary>
    private Team TeamFor(CompiledModel model, BlockProgram program) => new(program, model.IsBlackBox ? 1 : threads);
}
