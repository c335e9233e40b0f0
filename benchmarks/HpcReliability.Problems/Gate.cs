using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems;

/// <summary>
/// A series or a parallel system. The shares add up to 1: in series they split Pf, and in parallel its logarithm.
/// </summary>
internal sealed class Gate(bool isSeries, Part[] parts, double[] shares) : Part
{
    public bool IsSeries => isSeries;

    public IReadOnlyList<Part> Parts => parts;

    public override IEnumerable<Mode> Modes => parts.SelectMany(part => part.Modes);

    public static Gate Draw(bool isSeries, double target, double[] weights, Func<int, double, Part> part)
    {
        double[] shares = [.. weights.Select(weight => weight / weights.Sum())];
        return new(isSeries, [.. shares.Select((share, i) => part(i, Split(isSeries, target, share)))], shares);
    }

    public override double Given(double q, Rule rule)
    {
        IEnumerable<double> each = parts.Select(part => part.Given(q, rule));
        return isSeries ? Events.Any(each) : Events.All(each);
    }

    /// <summary>The split takes the parts as independent; later rounds correct it for the shared factor.</summary>
    public override void Calibrate(double target, Marginal? shared)
    {
        double aim = target;
        for (int round = 0; round < (isSeries ? 1 : 4); round++)
        {
            foreach ((Part part, double share) in parts.Zip(shares))
            {
                part.Calibrate(Split(isSeries, aim, share), shared);
            }

            aim = Math.Pow(aim, Math.Log(target) / Math.Log(Pf(shared, Rule.Coarse)));
        }
    }

    private static double Split(bool isSeries, double pf, double share) => isSeries ? pf * share : Math.Pow(pf, share);
}
