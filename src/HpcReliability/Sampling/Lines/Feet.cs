using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Lines;

/// <summary>
/// Where lines cross the plane through the origin at right angles to their direction. Standard normal feet seldom reach
/// a failure region that lies to the side, so most runs miss both its probability and its variance. These come from a
/// defensive mixture (Hesterberg, 1995): half are standard normal, a quarter are wider in every direction, and a
/// quarter along one variable, which still reaches far among hundreds of variables. No weight exceeds 2.
/// </summary>
internal sealed class Feet
{
    private const double PlainShare = 0.5, WideShare = 0.25, AxisShare = 1 - PlainShare - WideShare;

    // Wider feet would mostly land where there is no probability, and where g was never meant to be evaluated.
    private const double WidestScale = 3;

    // A variable this nearly parallel to the lines has no direction of its own in the plane.
    private const double LeastSine = 1e-3;

    private readonly double[] direction, sines;
    private readonly double wideScale, axisScale;

    /// <param name="direction">Of the lines.</param>
    /// <param name="beta">How far the wide feet should reach: what lies much further out cannot matter.</param>
    public Feet(double[] direction, double beta)
    {
        this.direction = direction;
        sines = Array.ConvertAll(direction, cosine => Math.Sqrt(Math.Max(1 - cosine * cosine, 0)));
        (wideScale, axisScale) = (ScaleToReach(beta, Math.Max(direction.Length - 1, 1)), ScaleToReach(beta, 1));
    }

    /// <summary>Turns a standard normal point into a standard normal foot.</summary>
    public void Project(double[] point) => Vectors.AddScaled(point, -Vectors.Dot(point, direction), direction);

    /// <summary>Turns a standard normal foot into one of the mixture, and returns its weight.</summary>
    /// <param name="foot">Is changed.</param>
    /// <param name="uniform">Chooses the part of the mixture.</param>
    public double Widen(double[] foot, double uniform)
    {
        if (uniform < AxisShare)
        {
            Stretch(foot, (int)(uniform / AxisShare * foot.Length));
        }
        else if (uniform < AxisShare + WideShare)
        {
            Vectors.AddScaled(foot, wideScale - 1, foot);
        }

        double alongAxes = 0;
        for (int axis = 0; axis < foot.Length; axis++)
        {
            double along = foot[axis] / sines[axis];
            alongAxes += sines[axis] < LeastSine ? 1 : DensityRatio(along * along, axisScale, 1);
        }

        double wide = DensityRatio(Vectors.Dot(foot, foot), wideScale, foot.Length - 1);
        return 1 / (PlainShare + WideShare * wide + AxisShare * alongAxes / foot.Length);
    }

    private static double ScaleToReach(double beta, int dimension) =>
        Math.Min(Math.Sqrt(1 + beta * beta / dimension), WidestScale);

    /// <summary>A scaled normal density over the standard one.</summary>
    private static double DensityRatio(double squaredRadius, double scale, int dimension) =>
        Math.Exp(squaredRadius / 2 * (1 - 1 / (scale * scale)) - dimension * Math.Log(scale));

    /// <summary>Scales the foot along a variable's projection on the plane, which has the length of its sine.</summary>
    private void Stretch(double[] foot, int axis)
    {
        if (sines[axis] >= LeastSine)
        {
            double step = (axisScale - 1) * foot[axis] / (sines[axis] * sines[axis]);
            Vectors.AddScaled(foot, -step * direction[axis], direction);
            foot[axis] += step;
        }
    }
}
