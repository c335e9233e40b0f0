namespace HpcReliability.Backends.Devices.Code;

/// <summary>The primitives that one program uses, so that its interpreter holds the code of no others.</summary>
internal interface IPrimitives
{
    static abstract double Apply(int op, double a, double b);
}

internal readonly struct NoPrimitives : IPrimitives
{
    public static double Apply(int op, double a, double b) => double.NaN;
}
