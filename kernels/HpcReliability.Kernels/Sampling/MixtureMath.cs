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

    // Places in a component's header.
    public const int Size = 0, Rank = 1, FirstIndex = 2, FirstNumber = 3, IsScaled = 4, Alias = 5;

    // Places among the numbers of a coordinate.
    public const int Mean = 0, Scale = 1, Linear = 2, Square = 3, EntrySize = 4;

    // Places among the numbers of a direction. From Along on, they repeat for each coordinate.
    public const int Stretch = 0, SquareOfDirection = 1, Offset = 2, Along = 3, AlongOverScale = 4;

    /// <summary>The component that a uniform number picks, by Walker's alias method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Choose<TData>(TData data, double uniform) where TData : struct, IMixtureData<Scalar>
    {
        double position = uniform * data.Integer(0);
        int cell = Math.Min((int)position, data.Integer(0) - 1), alias = data.Integer(AliasOf(cell));
        return position - cell < data.Number(cell).Value ? cell : alias;
    }

    /// <summary>Where a cell's alias stands among the integers.</summary>
    public static int AliasOf(int cell) => 1 + HeaderSize * cell + Alias;

    /// <summary>Turns standard normal coordinates into a sample of one component, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Place<T, TData, TPoint>(TData data, int component, TPoint u)
        where T : struct, IArithmetic<T> where TData : struct, IMixtureData<T> where TPoint : struct, ICoordinates<T>
    {
        int header = 1 + HeaderSize * component;
        int size = data.Integer(header + Size), rank = data.Integer(header + Rank);
        int indices = data.Integer(header + FirstIndex), entries = data.Integer(header + FirstNumber) + 1;
        for (int j = 0, direction = entries + EntrySize * size; j < rank; j++, direction += Along + 2 * size)
        {
            T along = 0.0;
            for (int i = 0; i < size; i++)
            {
                T v = data.Number(direction + Along + 2 * i);
                along = T.MultiplyAdd(v, u.Get(data.Integer(indices + i)), along);
            }

            along *= data.Number(direction + Stretch);
            for (int i = 0; i < size; i++)
            {
                int index = data.Integer(indices + i);
                u.Set(index, T.MultiplyAdd(data.Number(direction + Along + 2 * i), along, u.Get(index)));
            }
        }

        bool scaled = data.Integer(header + IsScaled) != 0;
        for (int i = 0; i < size; i++)
        {
            int index = data.Integer(indices + i), entry = entries + EntrySize * i;
            T z = u.Get(index), mean = data.Number(entry + Mean);
            u.Set(index, scaled ? T.MultiplyAdd(data.Number(entry + Scale), z, mean) : z + mean);
        }
    }

    /// <summary>
    /// The log of a component's share of the mixture's density at u, over the standard normal density and times the
    /// mixture's unit of weight. A sample's weight is 1 / (sum of exp of this over the components).
    /// </summary>
    public static T LogRatio<T, TData, TPoint>(TData data, int component, TPoint u)
        where T : struct, IArithmetic<T> where TData : struct, IMixtureData<T> where TPoint : struct, ICoordinates<T>
    {
        int header = 1 + HeaderSize * component;
        int size = data.Integer(header + Size), rank = data.Integer(header + Rank);
        int indices = data.Integer(header + FirstIndex), entries = data.Integer(header + FirstNumber) + 1;
        bool scaled = data.Integer(header + IsScaled) != 0;
        T total = data.Number(entries - 1);
        for (int i = 0; i < size; i++)
        {
            int entry = entries + EntrySize * i;
            T x = u.Get(data.Integer(indices + i)), linear = data.Number(entry + Linear);
            T slope = scaled ? T.MultiplyAdd(data.Number(entry + Square), x, linear) : linear;
            total = T.MultiplyAdd(slope, x, total);
        }

        for (int j = 0, direction = entries + EntrySize * size; j < rank; j++, direction += Along + 2 * size)
        {
            T along = data.Number(direction + Offset);
            for (int i = 0; i < size; i++)
            {
                T v = data.Number(direction + AlongOverScale + 2 * i);
                along = T.MultiplyAdd(v, u.Get(data.Integer(indices + i)), along);
            }

            total = T.MultiplyAdd(data.Number(direction + SquareOfDirection) * along, along, total);
        }

        return total;
    }
}
