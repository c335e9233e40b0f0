using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A density for one part of a failure region.</summary>
/// <param name="Density">Over some of the coordinates.</param>
/// <param name="Coordinates">Which of the model's these are; null for all.</param>
/// <param name="LogProbability">Of the part.</param>
/// <param name="RelativeVariance">Of one sample, for that part alone.</param>
internal sealed record DensityPart(Mixture Density, int[]? Coordinates, double LogProbability, double RelativeVariance)
{
    // Up to so many planes get a normal component each, which every back end draws at full speed.
    private const int MostShifted = 8;

    // This share goes equally to the parts that hold at least the second, since all probabilities are rough and parts
    // overlap. A smaller part gets less in proportion.
    private const double EqualShare = 0.2, FullClaim = 1e-3;

    // The density around the origin, which bounds every weight.
    private const double OriginShare = 0.04;

    // A variance above this is a poor guide to how many samples a part needs.
    private const double MostVariance = 1e4;

    public static IEnumerable<DensityPart> OfPlanes(List<Face> faces)
    {
        if (faces.Count > MostShifted)
        {
            var union = new HalfSpaceUnion([.. faces]);
            return [new(new Mixture([Component.Standard(1)], 0) { Others = [(1, union)] }, null, union.LogMass, 0)];
        }

        return faces.ConvertAll(face =>
        {
            double beta = Math.Max(face.Beta, 0);
            Gaussian shifted = Gaussian.At(Vectors.Scaled(face.Alpha, beta), 1).Rounded();
            return new DensityPart(
                new Mixture([shifted.ToComponent(1)], 0), face.Indices, StandardNormal.LogCdf(-face.Beta), 1 + beta);
        });
    }

    /// <summary>
    /// One mixture of all parts. Each gets the root of its second moment, which minimises the variance.
    /// </summary>
    public static Mixture Join(List<DensityPart> parts, int dimension)
    {
        double logTotal = parts.Select(part => part.LogProbability).Aggregate(Elementary.LogSum);
        double[] masses = [.. parts.Select(part => Math.Exp(part.LogProbability - logTotal))];
        double[] needs =
            [.. parts.Zip(masses, (part, mass) => mass * Math.Sqrt(1 + Math.Min(part.RelativeVariance, MostVariance)))];
        double[] claims = Array.ConvertAll(masses, mass => Math.Min(mass / FullClaim, 1));
        (double allNeeds, double allClaims) = (needs.Sum(), claims.Sum());
        List<Component> components = [];
        List<(double Share, HostComponent Component)> others = [];
        foreach ((int k, (Mixture density, int[]? own, _, _)) in parts.Index())
        {
            double share = Gaussian.Rounded(double.Lerp(needs[k] / allNeeds, claims[k] / allClaims, EqualShare));
            int[] coordinates = own ?? [.. Enumerable.Range(0, dimension)];
            others.AddRange(density.Others.Select(other => (share * other.Share, other.Component.Within(coordinates))));
            components.AddRange(density.Components.Where(_ => density.NormalShare > 0).Select(
                component => component.Within(coordinates, share * density.NormalShare * component.Share)));
        }

        // Parts that are all of the model bring their own.
        if (parts.Count > 1 || parts[0].Density.Components.Length == 1)
        {
            components.Add(Densities.AroundOrigin(dimension, logTotal).ToComponent(OriginShare));
        }

        double total = components.Sum(component => component.Share) + others.Sum(other => other.Share);
        return new Mixture(components, Math.Round(Math.Min(logTotal, 0)))
        {
            Others = [.. others.Select(other => (other.Share / total, other.Component))],
        };
    }
}
