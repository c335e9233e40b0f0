using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>The packed mixture of <see cref="MixtureMath"/> in a device's memory.</summary>
internal readonly struct Density(ArrayView<int> integers, ArrayView<double> numbers)
    : IMixtureData<Scalar>, IMixtureData<Unfused>
{
    public int Components => integers[0];

    public double this[int index] => numbers[index];

    public int Integer(int index) => integers[index];

    Scalar IMixtureData<Scalar>.Number(int index) => numbers[index];

    Unfused IMixtureData<Unfused>.Number(int index) => numbers[index];

    public int ComponentOf(Counter counter) => Components > 1
        ? MixtureMath.Choose(this, Variates.Uniform(counter.FirstBits(Variates.ComponentPair)).Value)
        : 0;

    /// <summary>What a component adds to the total from which <see cref="WeightOf"/> follows.</summary>
    public double TermOf(double logRatio) => DeviceFunctions.Exp(Components > 1 ? logRatio : -logRatio);

    public double WeightOf(double total) => Components > 1 ? 1.0 / total : total;
}

/// <summary>Rounds every product, as the vector back end does when it places and weighs a sample.</summary>
internal readonly struct Unfused(double value) : IArithmetic<Unfused>
{
    public readonly double Value = value;

    public static implicit operator Unfused(double value) => new(value);

    public static Unfused operator +(Unfused a, Unfused b) => a.Value + b.Value;

    public static Unfused operator -(Unfused a, Unfused b) => a.Value - b.Value;

    public static Unfused operator *(Unfused a, Unfused b) => a.Value * b.Value;

    public static Unfused MultiplyAdd(Unfused a, Unfused b, Unfused c) => a * b + c;
}
