using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// A block of a plan's points with their weights. Point i belongs to randomization i / Size, within which the
/// components take their shares of the Sobol points in turn.
/// </summary>
internal sealed class QuasiPoints
{
    private readonly QuasiPlan plan;
    private readonly RandomBits bits;
    private readonly Sobol sobol;
    private readonly AlignedComponent[] components;
    private readonly Action<PointSet, int> normal, exp;
    private readonly PointSet uniforms, joint;
    private readonly PointSet[] feet;
    private readonly double[] scratch;

    public QuasiPoints(SamplingJob job, QuasiPlan plan, IHostBackend host, int block)
    {
        int dimension = job.Model.Dimension;
        (this.plan, bits, sobol) = (plan, new RandomBits(job.Seed, job.Stream), new Sobol(dimension));
        components = Array.ConvertAll(plan.Density.Components, each => new AlignedComponent(each, plan.Direction));
        (normal, exp) = (RowFunctions.Normal(host), RowFunctions.Exp(host));
        (U, uniforms, joint) = (new(dimension, block), new(1, block), new(1, block));
        feet = plan.HasLines ? Array.ConvertAll(components, _ => new PointSet(1, block)) : [];
        (Along, scratch) = (new double[block], new double[block]);
        (Ratios, FootRatios) = (new double[block], new double[block]);
    }

    public PointSet U { get; }

    /// <summary>Each point's position on its line.</summary>
    public double[] Along { get; }

    /// <summary>One over each point's weight, in the density's unit.</summary>
    public double[] Ratios { get; }

    /// <summary>One over the weight of each line: the density of its foot over the standard one.</summary>
    public double[] FootRatios { get; }

    /// <summary>The same for one component alone.</summary>
    public double[] FootRatiosOf(int component) => feet[component].Values;

    public void Draw(long first, int count)
    {
        DrawNormals(first, count);
        for (int done = 0, length; done < count; done += length)
        {
            int k = 0, left = (int)((first + done) % plan.Size);
            for (; left >= (length = (int)(plan.Density.Components[k].Share * plan.Size)); k++)
            {
                left -= length;
            }

            length = Math.Min(length - left, count - done);
            components[k].Place(U, done, scratch.AsSpan(0, length));
        }

        Weigh(count);
    }

    /// <summary>Weighs given points instead.</summary>
    public void Take(ReadOnlySpan<double[]> points)
    {
        for (int i = 0; i < U.Dimension; i++)
        {
            Span<double> row = U.Coordinate(i);
            for (int p = 0; p < points.Length; p++)
            {
                row[p] = points[p][i];
            }
        }

        Weigh(points.Length);
    }

    private void DrawNormals(long first, int count)
    {
        long firstRandomization = first / plan.Size;
        ulong[] keys = new ulong[(first + count - 1) / plan.Size - firstRandomization + 1];
        for (int k = 0; k < keys.Length; k++)
        {
            keys[k] = bits.KeyOf(firstRandomization + k);
        }

        for (int i = 0; i < U.Dimension; i++)
        {
            // The position on a line hardly matters, so it gets the last of Sobol's dimensions.
            int axis = plan.HasLines ? (i + U.Dimension - 1) % U.Dimension : i;
            for (int done = 0, k = 0; done < count; k++)
            {
                int index = (int)((first + done) % plan.Size), length = Math.Min(plan.Size - index, count - done);
                var key = (Word(k, 3 * axis), Word(k, 3 * axis + 1), Word(k, 3 * axis + 2));
                sobol.Fill(axis, index, key, uniforms.Values.AsSpan(done, length));
                done += length;
            }

            normal(uniforms, count);
            uniforms.Values.AsSpan(0, count).CopyTo(U.Coordinate(i));
        }

        ulong Word(int randomization, int index) => RandomBits.Word(keys[randomization], index);
    }

    private void Weigh(int count)
    {
        Span<double> along = Along.AsSpan(0, count), logs = joint.Values.AsSpan(0, count);
        Span<double> row = scratch.AsSpan(0, count);
        along.Clear();
        for (int i = 0; i < U.Dimension && plan.HasLines; i++)
        {
            Rows.Add(along, plan.Direction[i], U.Coordinate(i));
        }

        Array.Clear(Ratios);
        Array.Clear(FootRatios);
        for (int k = 0; k < components.Length; k++)
        {
            double share = plan.Density.Components[k].Share;
            components[k].LogRatios(U, logs, row);
            if (plan.HasLines)
            {
                components[k].LogRatiosOfFeet(U, along, logs, feet[k].Values.AsSpan(0, count), row);
                exp(feet[k], count);
                Rows.Add(FootRatios.AsSpan(0, count), share, feet[k].Values);
            }

            Rows.SetLinear(logs, 1, logs, plan.Density.LogUnit + Math.Log(share));
            exp(joint, count);
            Rows.Add(Ratios.AsSpan(0, count), 1, logs);
        }
    }
}
