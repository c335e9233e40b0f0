using HpcReliability.Compilation;
using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// One thread's share of global memory. Its rows are the coordinates, the weight, the outputs (g, then the events),
/// the sums of <see cref="Tally"/>, and the intermediate values of an interpreted program. Neighbouring threads of a
/// GPU hold a row side by side, so it is read in one transaction.
/// </summary>
internal readonly struct Workspace(ArrayView<double> work, int start, int stride, ArrayView<double> numbers)
    : ICoordinates<Unfused>
{
    public static int WeightRow(int dimension) => dimension;

    public static int FirstOutputRow(int dimension) => dimension + 1;

    public static int FirstSumRow(int dimension, int outputs) => FirstOutputRow(dimension) + outputs;

    public static int SumCount(int outputs) => Tally.FirstEvent + 2 * (outputs - 1);

    public double Read(int row) => work[start + row * stride];

    public void Write(int row, double value) => work[start + row * stride] = value;

    public double Number(int index) => numbers[index];

    public Unfused Get(int index) => Read(index);

    public void Set(int index, Unfused value) => Write(index, value.Value);

    /// <summary>The numbers at a table are its lowest and highest position, and the place of its row 0.</summary>
    public double Lookup(double position, int table)
    {
        (Scalar row, Scalar offset) = TableRows.Locate<Scalar>(position, numbers[table], numbers[table + 1]);
        int first = (int)numbers[table + 2] + (int)BitConverter.DoubleToInt64Bits(row.Value) * PolynomialTable.Terms;
        Scalar sum = Scalar.MultiplyAdd(numbers[first + 7], offset, numbers[first + 6]);
        sum = Lanes.Horner<Scalar>(offset, numbers[first + 3], numbers[first + 4], numbers[first + 5], sum);
        return Lanes.Horner<Scalar>(offset, numbers[first], numbers[first + 1], numbers[first + 2], sum).Value;
    }
}
