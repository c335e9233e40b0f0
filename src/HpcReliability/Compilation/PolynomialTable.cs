namespace HpcReliability.Compilation;

/// <summary>
/// A piecewise polynomial of degree 7. Row r covers the positions within one half of the whole number r, and holds
/// the coefficients of (position - r), lowest power first. Eight coefficients fill one cache line.
/// </summary>
internal sealed class PolynomialTable(int firstRow, double[] coefficients)
{
    public const int Terms = 8;

    public int FirstRow => firstRow;

    public int LastRow => firstRow + coefficients.Length / Terms - 1;

    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>The bounds of each whole row, from the first.</summary>
    public Bounds[] RowBounds => field ??= BoundRows();

    /// <summary>The polynomial at a position. Beyond the rows it keeps the value of the nearer end.</summary>
    public double At(double position) => WithDerivatives(position).Value;

    public (double Value, double First, double Second) WithDerivatives(double position)
    {
        if (double.IsNaN(position))
        {
            return (position, position, position);
        }

        double inside = Math.Clamp(position, FirstRow - 0.5, LastRow + 0.5);
        int row = Math.Clamp((int)Math.Round(inside), FirstRow, LastRow);
        double offset = inside - row, value = 0, first = 0, halfSecond = 0;
        for (int power = Terms - 1; power >= 0; power--)
        {
            halfSecond = halfSecond * offset + first;
            first = first * offset + value;
            value = value * offset + coefficients[(row - FirstRow) * Terms + power];
        }

        return inside == position ? (value, first, 2 * halfSecond) : (value, 0, 0);
    }

    private Bounds[] BoundRows()
    {
        var bounds = new Bounds[LastRow - FirstRow + 1];
        for (int row = FirstRow; row <= LastRow; row++)
        {
            bounds[row - FirstRow] = Bounds.OfRow(this, row, row - 0.5, row + 0.5);
        }

        return bounds;
    }
}
