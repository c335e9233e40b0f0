using System.Runtime.CompilerServices;

namespace HpcReliability.Kernels;

/// <summary>The coordinates of one sample, wherever they are kept.</summary>
internal interface ICoordinates<T>
{
    T Get(int index);

    void Set(int index, T value);
}

/// <summary>A packed mixture, wherever it is kept. <see cref="MixtureMath"/> gives the layout.</summary>
internal interface IMixtureData<T>
{
    int Integer(int index);

    T Number(int index);
}

/// <summary>
/// Draws from a mixture of normal components and finds its density. A component moves m of the coordinates:
/// u = mean + scale * (z stretched along r orthonormal directions). The others stay standard normal.
/// </summary>
/// <remarks>
/// Integers: the number of components; six for each (m, r, start of its indices, start of its numbers, whether any
/// scale differs from 1, alias); then the indices. Numbers: each component's alias threshold; then for each its
/// constant, m times (mean, scale, linear, square), and r times (stretch - 1, square, offset, m times (v, v / scale)).
/// </remarks>
internal static class MixtureMath
{
    public const int HeaderSize = 6;

    /// <summary>The component that a uniform number picks, by Walker's alias method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Choose<TData>(TData data, double uniform) where TData : struct, IMixtureData<Scalar>
    {
        double position = uniform * data.Integer(0);
        int cell = Math.Min((int)position, data.Integer(0) - 1), alias = data.Integer(AliasOf(cell));
        return position - cell < data.Number(cell).Value ? cell : alias;
    }

    /// <summary>Where a cell's alias stands among the integers.</summary>
    public static int AliasOf(int cell) => 1 + HeaderSize * cell + 5;

    /// <summary>Turns standard normal coordinates into a sample of one component, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Place<T, TData, TPoint>(TData data, int component, TPoint u)
        where T : struct, IArithmetic<T> where TData : struct, IMixtureData<T> where TPoint : struct, ICoordinates<T>
    {
        int header = 1 + HeaderSize * component, size = data.Integer(header), rank = data.Integer(header + 1);
        int indices = data.Integer(header + 2), entries = data.Integer(header + 3) + 1;
        for (int j = 0, direction = entries + 4 * size; j < rank; j++, direction += 3 + 2 * size)
        {
            T along = 0.0;
            for (int i = 0; i < size; i++)
            {
                along = T.MultiplyAdd(data.Number(direction + 3 + 2 * i), u.Get(data.Integer(indices + i)), along);
            }

            along *= data.Number(direction);
            for (int i = 0; i < size; i++)
            {
                int index = data.Integer(indices + i);
                u.Set(index, T.MultiplyAdd(data.Number(direction + 3 + 2 * i), along, u.Get(index)));
            }
        }

        bool scaled = data.Integer(header + 4) != 0;
        for (int i = 0; i < size; i++)
        {
            int index = data.Integer(indices + i);
            T z = u.Get(index), mean = data.Number(entries + 4 * i);
            u.Set(index, scaled ? T.MultiplyAdd(data.Number(entries + 4 * i + 1), z, mean) : z + mean);
        }
    }

    /// <summary>
    /// The log of a component's share of the mixture's density at u, over the standard normal density and times the
    /// mixture's unit of weight. A sample's weight is 1 / (sum of exp of this over the components).
    /// </summary>
    public static T LogRatio<T, TData, TPoint>(TData data, int component, TPoint u)
        where T : struct, IArithmetic<T> where TData : struct, IMixtureData<T> where TPoint : struct, ICoordinates<T>
    {
        int header = 1 + HeaderSize * component, size = data.Integer(header), rank = data.Integer(header + 1);
        int indices = data.Integer(header + 2), entries = data.Integer(header + 3) + 1;
        bool scaled = data.Integer(header + 4) != 0;
        T total = data.Number(entries - 1);
        for (int i = 0; i < size; i++)
        {
            T x = u.Get(data.Integer(indices + i)), linear = data.Number(entries + 4 * i + 2);
            T slope = scaled ? T.MultiplyAdd(data.Number(entries + 4 * i + 3), x, linear) : linear;
            total = T.MultiplyAdd(slope, x, total);
        }

        for (int j = 0, direction = entries + 4 * size; j < rank; j++, direction += 3 + 2 * size)
        {
            T along = data.Number(direction + 2);
            for (int i = 0; i < size; i++)
            {
                along = T.MultiplyAdd(data.Number(direction + 4 + 2 * i), u.Get(data.Integer(indices + i)), along);
            }

            total = T.MultiplyAdd(data.Number(direction + 1) * along, along, total);
        }

        return total;
    }
}
