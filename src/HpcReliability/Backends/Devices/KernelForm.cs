using System.Reflection;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Devices;

/// <summary>The sampling kernel that suits a job: where it keeps a sample, and how the density is packed.</summary>
/// <param name="Sample">An <see cref="ISample{TSelf}"/>.</param>
/// <param name="Program">An <see cref="IProgram"/>.</param>
/// <param name="Density">The job's, perhaps with more coordinates listed.</param>
internal sealed record KernelForm(Type Sample, Type Program, Mixture Density)
{
    /// <summary>Each takes two of a thread's 255 registers, and two more while a sample is placed.</summary>
    public const int MostCoordinatesInRegisters = 16;

    public MethodInfo Kernel => KernelCompiler.Sampling(Sample, Program);

    /// <param name="job">What is drawn.</param>
    /// <param name="program">Its <see cref="IProgram"/>.</param>
    /// <param name="takesPoints">Whether the kernel must also evaluate given points.</param>
    public static KernelForm For(SamplingJob job, Type program, bool takesPoints)
    {
        int pairs = Math.Max((job.Model.Dimension + 1) / 2, 1);
        bool isCompiled = !takesPoints && !PrimitiveEmitter.IsInterpreter(program);
        if (isCompiled && job.Density.IsStandard)
        {
            return new(typeof(OnDemand), program, job.Density);
        }

        // In another order the sums over the coordinates would round otherwise than on the CPU.
        bool isInOrder = job.Density.Components.All(each => each.Indices.SequenceEqual(each.Indices.Order()));
        if (!isCompiled || !isInOrder || 2 * pairs > MostCoordinatesInRegisters)
        {
            return new(typeof(InMemory), program, job.Density);
        }

        Component[] whole = Array.ConvertAll(job.Density.Components, each => OverAll(each, 2 * pairs));
        Type point = KernelCompiler.Nested(typeof(Point<>), pairs, typeof(NoPoint));
        return new(
            typeof(InRegisters<>).MakeGenericType(point), program, new(whole, job.Density.LogUnit, keepShares: true));
    }

    /// <summary>The further terms are exactly 0, so no bit of a sample or its weight changes.</summary>
    private static Component OverAll(Component component, int dimension)
    {
        return new Component(
            component.Share,
            [.. Enumerable.Range(0, dimension)],
            Spread(component.Mean, 0),
            Spread(component.Scale, 1),
            Array.ConvertAll(component.Axes, axis => axis with { Direction = Spread(axis.Direction, 0) }));

        double[] Spread(double[] values, double elsewhere)
        {
            double[] all = [.. Enumerable.Repeat(elsewhere, dimension)];
            for (int i = 0; i < values.Length; i++)
            {
                all[component.Indices[i]] = values[i];
            }

            return all;
        }
    }
}
