namespace HpcReliability.Kernels;

/// <summary>One lane: what a GPU thread computes with.</summary>
internal readonly struct Scalar(double value) : ILanes<Scalar>
{
    public readonly double Value = value;

    private long Pattern => BitConverter.DoubleToInt64Bits(Value);

    public static implicit operator Scalar(double value) => new(value);

    public static Scalar operator +(Scalar a, Scalar b) => a.Value + b.Value;

    public static Scalar operator -(Scalar a, Scalar b) => a.Value - b.Value;

    public static Scalar operator *(Scalar a, Scalar b) => a.Value * b.Value;

    public static Scalar operator /(Scalar a, Scalar b) => a.Value / b.Value;

    public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) => a.Value * b.Value + c.Value;

    public static Scalar Sqrt(Scalar x) => Math.Sqrt(x.Value);

    public static Scalar Scale(Scalar x, Scalar n) => Lanes.ScaleInTwoSteps(x, n);

    public static Scalar Lesser(Scalar a, Scalar b) => IfLess(a, b, a, b);

    public static Scalar Greater(Scalar a, Scalar b) => IfLess(b, a, a, b);

    public static Scalar IfLess(Scalar a, Scalar b, Scalar yes, Scalar no) => a.Value < b.Value ? yes : no;

    // ILGPU's OpenCL back end takes the wrong branch of <= for NaN, so it is spelt with the two that it gets right.
    public static Scalar IfLessOrEqual(Scalar a, Scalar b, Scalar yes, Scalar no) =>
        a.Value < b.Value | a.Value == b.Value ? yes : no;

    public static Scalar IfEqual(Scalar a, Scalar b, Scalar yes, Scalar no) => a.Value == b.Value ? yes : no;

    public static Scalar Bits(long pattern) => BitConverter.Int64BitsToDouble(pattern);

    public static Scalar operator &(Scalar a, Scalar b) => Bits(a.Pattern & b.Pattern);

    public static Scalar operator |(Scalar a, Scalar b) => Bits(a.Pattern | b.Pattern);

    public static Scalar operator ^(Scalar a, Scalar b) => Bits(a.Pattern ^ b.Pattern);

    public static Scalar operator <<(Scalar x, int count) => Bits(x.Pattern << count);

    public static Scalar operator >>>(Scalar x, int count) => Bits(x.Pattern >>> count);

    public static Scalar AddBits(Scalar a, Scalar b) => Bits(a.Pattern + b.Pattern);

    public static Scalar MultiplyWords(Scalar a, Scalar b) => Bits((long)Math.BigMul((uint)a.Pattern, (uint)b.Pattern));
}
