using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Verifying;

/// <summary>The line from the origin through a point of standard normal space.</summary>
internal sealed class Ray(CompiledModel model, double[] point)
{
    private const int Bisections = 36;

    // A design point may lie just short of the surface.
    private const double Overshoot = 1.001;

    public double Length { get; } = Vectors.Norm(point);

    /// <summary>The value of every node at a distance from the origin.</summary>
    public double[] At(double distance) =>
        NodeValues.At(model.Graph, Vectors.Scaled(point, Length > 0 ? distance / Length : 0));

    public bool Fails(double distance) => model.Fails(At(distance)[model.System]);

    /// <summary>Just before and beyond a crossing of the surface on the way to the point, if there is one.</summary>
    public (double Before, double Beyond)? Crossing()
    {
        bool atOrigin = Fails(0);
        double before = 0, beyond = Fails(Length) != atOrigin ? Length : Length * Overshoot;
        if (Fails(beyond) == atOrigin)
        {
            return null;
        }

        for (int step = 0; step < Bisections; step++)
        {
            double middle = (before + beyond) / 2;
            (before, beyond) = Fails(middle) == atOrigin ? (middle, beyond) : (before, middle);
        }

        return (before, beyond);
    }
}
