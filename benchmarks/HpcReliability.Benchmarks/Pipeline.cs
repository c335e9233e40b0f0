using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;

namespace HpcReliability.Benchmarks;

/// <summary>Some loops of the SIMD path on their own, as one thread runs them.</summary>
internal sealed class Pipeline(BlockProgram program)
{
    /// <summary>Samples in one call of a benchmark. Every block size divides it.</summary>
    public const int Samples = 1 << 16;

    private const int MostShapes = 40;

    private readonly BlockWorker worker = new(program);

    /// <summary>Philox alone: 64 bits for each coordinate.</summary>
    public static Pipeline Generator(int coordinates) => Drawing((program, generator) =>
    {
        for (uint pair = 0; 2 * pair < coordinates; pair++)
        {
            (int first, int second) = generator.AddBits(pair);
            program.Release(first);
            program.Release(second);
        }
    });

    public static Pipeline NormalPair() => Drawing((_, generator) => generator.Normals().RowOf(0));

    /// <summary>A model's g, at normal coordinates that are drawn once beforehand.</summary>
    public static Pipeline Evaluating(Model model)
    {
        CompiledModel compiled = model.Compiled;
        var program = new BlockProgram(InstructionSet.Best);
        int[] inputs = [.. model.Variables.Select(_ => program.TakeRow())];
        GraphLoops.Add(program, compiled.Graph, [compiled.System], InputRows.Kept(inputs), MostShapes);
        var pipeline = new Pipeline(program);
        var random = new Random(1);
        foreach (int input in inputs)
        {
            foreach (ref double u in pipeline.worker.Row(input))
            {
                u = Reliability.BetaOf(random.NextDouble());
            }
        }

        return pipeline;
    }

    /// <summary>Runs whole blocks, and returns how many samples that was.</summary>
    public long Run(long samples = Samples)
    {
        long done = 0;
        for (; done < samples; done += worker.BlockSize)
        {
            worker.Run(done, worker.BlockSize);
        }

        return done;
    }

    private static Pipeline Drawing(Action<BlockProgram, GeneratorLoops> addLoops)
    {
        var program = new BlockProgram(InstructionSet.Best);
        addLoops(program, new GeneratorLoops(program, seed: 1, stream: 0));
        return new Pipeline(program);
    }
}
