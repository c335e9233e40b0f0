using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>One thread's sums for g, in registers. Counts are integers, which spares the few FP64 units.</summary>
internal struct ThreadSums
{
    private int notPositive, undefined;
    private double weights, squares, fourthPowers, undefinedWeights;

    public void Count(double g)
    {
        notPositive = 0.0 < g ? notPositive : notPositive + 1;
        undefined = double.IsNaN(g) ? undefined + 1 : undefined;
    }

    public void Weigh(double g, double weight, bool undefinedFails)
    {
        double failed = Tally.IfFails<Scalar>(g, weight, undefinedFails).Value, square = failed * failed;
        weights += failed;
        squares += square;
        fourthPowers += square * square;
        undefinedWeights += Tally.IfUndefined<Scalar>(g, weight).Value;
    }

    /// <summary>Unless the samples were weighed, each weight is 1.</summary>
    public readonly void WriteTo(Workspace space, int firstRow, bool undefinedFails, bool areWeighed)
    {
        double failures = undefinedFails ? notPositive : notPositive - undefined;
        space.Write(firstRow + Tally.Failures, failures);
        space.Write(firstRow + Tally.Undefined, undefined);
        space.Write(firstRow + Tally.Weights, areWeighed ? weights : failures);
        space.Write(firstRow + Tally.Squares, areWeighed ? squares : failures);
        space.Write(firstRow + Tally.FourthPowers, areWeighed ? fourthPowers : failures);
        space.Write(firstRow + Tally.UndefinedWeights, areWeighed ? undefinedWeights : undefined);
    }
}
