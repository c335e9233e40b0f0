using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// Draws samples, weighs them and evaluates a program. Each thread leaves its sums in its workspace, and the weight
/// and outputs of its last sample.
/// </summary>
internal static class SamplingKernel
{
    public static void Run<TSample, TProgram>(Launch launch, KernelMemory memory)
        where TSample : struct, ISample<TSample> where TProgram : struct, IProgram
    {
        for (int thread = Grid.GlobalIndex.X; thread < launch.Threads; thread += Grid.DimX * Group.DimX)
        {
            RunThread<TSample, TProgram>(launch, memory, thread);
        }
    }

    private static void RunThread<TSample, TProgram>(Launch launch, KernelMemory memory, int thread)
        where TSample : struct, ISample<TSample> where TProgram : struct, IProgram
    {
        var space = new Workspace(memory.Work, thread * launch.ThreadStride, launch.RowStride, memory.Numbers);
        var density = new Density(memory.DensityIntegers, memory.DensityNumbers);
        var tile = Tile.Of(thread, launch, memory.Chunks);
        for (int sum = Tally.FirstEvent; sum < launch.SumCount; sum++)
        {
            space.Write(launch.FirstSumRow + sum, 0.0);
        }

        // Behind the screen, a team's threads take its survivors in turn instead.
        int place = thread % Launch.TileWidth, end = tile.Count, step = Launch.TileWidth;
        if (launch.TeamWidth != 0)
        {
            int team = thread / launch.TeamWidth, list = launch.ListOf(team);
            step = launch.TeamWidth;
            (place, end) = (list + thread % step, list + memory.SurvivorCounts[team]);
        }

        ThreadSums sums = default;
        double weight = 0.0, g = 0.0;
        long index = 0;
        for (; place < end; place += step)
        {
            index = tile.First + (launch.TeamWidth != 0 ? memory.Survivors[place] : place);
            var sample = TSample.Draw(new Counter(index, launch.Stream, launch.Seed), launch, density, space);
            weight = sample.Weight;
            g = TProgram.Run(sample, space, memory.Code, launch);
            sums.Count(g);
            if (!TSample.IsCrude)
            {
                sums.Weigh(g, weight, launch.UndefinedFails != 0);
            }

            if (TProgram.MayHaveEvents)
            {
                AddEvents(launch, space, weight);
            }
        }

        if (TSample.IsCrude && launch.Inspects != 0)
        {
            new Counter(index, launch.Stream, launch.Seed).WriteNormals(space, launch.Dimension);
        }

        space.Write(Workspace.WeightRow(launch.Dimension), weight);
        space.Write(Workspace.FirstOutputRow(launch.Dimension), g);
        sums.WriteTo(space, launch.FirstSumRow, launch.UndefinedFails != 0, !TSample.IsCrude);
    }

    /// <summary>There may be thousands of events, so their sums stay in memory.</summary>
    private static void AddEvents(Launch launch, Workspace space, double weight)
    {
        int outputs = Workspace.FirstOutputRow(launch.Dimension), row = launch.FirstSumRow + Tally.FirstEvent;
        for (int output = 1; output < launch.Outputs; output++, row += 2)
        {
            if (Tally.IfFails<Scalar>(space.Read(outputs + output), 1.0, launch.UndefinedFails != 0).Value > 0.5)
            {
                space.Write(row, space.Read(row) + weight);
                space.Write(row + 1, space.Read(row + 1) + weight * weight);
            }
        }
    }
}
