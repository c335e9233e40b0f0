using System.Runtime.CompilerServices;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>
/// Independent coordinates, each with a density of any shape. It suits failure that takes a few of many members, one
/// large term of a sum, or all of many members at once, where a normal mixture would need a component for each case.
/// </summary>
/// <param name="indices">The coordinates that it changes.</param>
/// <param name="shares">It is a mixture of such products, with these shares of 1.</param>
/// <param name="products">Each has a density for each coordinate, which may share one. All have the same cells.</param>
internal sealed class ProductComponent(int[] indices, double[] shares, Histogram[][] products) : HostComponent
{
    public const byte Tag = 1;

    public override int Cost => (30 + 4 * products.Length) * indices.Length;

    public static ProductComponent ReadBody(BinaryReader reader)
    {
        Histogram[] distinct = reader.ReadArray(() => new Histogram(reader.ReadDouble(), reader.ReadValues<float>()));
        return new(
            reader.ReadValues<int>(), reader.ReadValues<double>(),
            reader.ReadArray(() => Array.ConvertAll(reader.ReadValues<int>(), k => distinct[k])));
    }

    public override void Write(BinaryWriter writer)
    {
        Histogram[] distinct = [.. products.SelectMany(marginals => marginals).Distinct()];
        writer.Write(Tag);
        writer.WriteArray(distinct, marginal =>
        {
            writer.Write(marginal.Width);
            writer.WriteValues<float>(marginal.Masses);
        });
        writer.WriteValues<int>(indices);
        writer.WriteValues<double>(shares);
        writer.WriteArray(products, marginals =>
            writer.WriteValues<int>(Array.ConvertAll(marginals, marginal => Array.IndexOf(distinct, marginal))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Place(PointSet u, ReadOnlySpan<int> chosen, ulong[] keys)
    {
        var own = new Histogram[chosen.Length][];
        for (int k = 0; k < own.Length; k++)
        {
            int product = 0;
            for (double left = RandomBits.Uniform(RandomBits.Word(keys[chosen[k]], 1));
                product < shares.Length - 1 && (left -= shares[product]) >= 0;)
            {
                product++;
            }

            own[k] = products[product];
        }

        for (int i = 0; i < indices.Length; i++)
        {
            Span<double> coordinate = u.Coordinate(indices[i]);
            for (int k = 0; k < own.Length; k++)
            {
                coordinate[chosen[k]] = own[k][i].Draw(RandomBits.Word(keys[chosen[k]], 2 + i));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] LogRatios(PointSet u, ReadOnlySpan<int> wanted)
    {
        double[][] logs = Vectors.Matrix(products.Length, wanted.Length);
        double[] squares = new double[wanted.Length];
        int[] cells = new int[wanted.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            ReadOnlySpan<double> coordinate = u.Coordinate(indices[i]);
            double cellsInUnit = 1 / products[0][i].Width;
            for (int k = 0; k < cells.Length; k++)
            {
                double value = coordinate[wanted[k]];
                squares[k] += value * value;
                cells[k] = (int)Math.Min((uint)Histogram.CellOf(value, cellsInUnit), Histogram.Cells);
            }

            for (int product = 0; product < products.Length; product++)
            {
                double[] table = products[product][i].LogRatios, sums = logs[product];
                for (int k = 0; k < cells.Length; k++)
                {
                    sums[k] += table[cells[k]];
                }
            }
        }

        for (int k = 0; k < squares.Length; k++)
        {
            double largest = double.MinValue, total = 0;
            foreach (double[] sums in logs)
            {
                largest = sums[k] > largest ? sums[k] : largest;
            }

            for (int product = 0; product < products.Length; product++)
            {
                total += shares[product] * Math.Exp(logs[product][k] - largest);
            }

            squares[k] = squares[k] / 2 + largest + Math.Log(total);
        }

        return squares;
    }

    public override HostComponent Within(int[] coordinates) =>
        new ProductComponent(Array.ConvertAll(indices, i => coordinates[i]), shares, products);
}
