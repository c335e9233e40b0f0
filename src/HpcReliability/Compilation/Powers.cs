namespace HpcReliability.Compilation;

/// <summary>Turns x^5 and x^2.5 into multiplications and a square root, which cost a fraction of exp and log.</summary>
internal static class Powers
{
    // Repeated squaring loses up to half an ULP for each unit of the exponent.
    private const double LargestExponent = 32;

    /// <summary>The cheaper form of x^y, or null if y is not a small literal multiple of one half.</summary>
    public static Node? Expand(Node x, Node y)
    {
        double size = Math.Abs(y.Value);
        bool isLiteral = y.IsConstant && !y.IsTunable;
        if (x.IsConstant || !isLiteral || size is 0 or > LargestExponent || !double.IsInteger(2 * size))
        {
            return null;
        }

        Node? product = double.IsInteger(size) ? null : (Node?)Node.Sqrt(x);
        Node square = x;
        for (int bits = (int)size; bits > 0; bits >>= 1)
        {
            if ((bits & 1) == 1)
            {
                product = product is { } partial ? partial * square : square;
            }

            square = bits > 1 ? square * square : square;
        }

        return y.Value > 0 ? product : 1 / product!.Value;
    }
}
