using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Modeling;

/// <summary>What searches and proofs need of any map from u to x.</summary>
internal static class JointMapChecks
{
    private const int Boxes = 150, PointsInBox = 8;
    private const double Step = 1e-6;

    /// <summary>For a model whose g is a number everywhere, and uses the first coordinates.</summary>
    public static void AssertDerivativesAndBounds(CompiledModel model)
    {
        var random = new Random(4);
        var (exact, intervals) = (new Tape(model.Graph, [model.System]), new IntervalTape(model.Graph, model.System));
        List<(Bounds Bounds, double[] U)> cases = [];
        int narrow = 0;
        for (int trial = 0; trial < Boxes; trial++)
        {
            double reach = trial % 3 == 0 ? 25 : 3, width = Math.ScaleB(1, trial % 2 == 0 ? -14 : random.Next(-6, 3));
            double[] corner = [.. exact.Inputs.Select(_ => (2 * random.NextDouble() - 1) * reach)];
            for (int axis = 0; axis < corner.Length; axis++)
            {
                intervals.Set(axis, intervals.Along(axis, corner[axis], corner[axis] + width));
            }

            Bounds bounds = intervals.Evaluate();
            narrow += !bounds.MayBeNaN && bounds.Width < 0.1 * (1 + Math.Abs(bounds.Low)) ? 1 : 0;
            cases.AddRange(Enumerable.Range(0, PointsInBox).Select(
                _ => (bounds, Padded(corner.Select(from => from + width * random.NextDouble())))));
            AssertGradient(exact, corner);
        }

        double[] values = RandomModels.G(model, PointSet.Of(model.Dimension, cases.ConvertAll(each => each.U)));
        Assert.All(
            cases.Zip(values), each => Assert.InRange(each.Second, each.First.Bounds.Low, each.First.Bounds.High));

        // Bounds that say nothing would pass too.
        Assert.InRange(narrow, Boxes * 2 / 5, Boxes);

        double[] Padded(IEnumerable<double> u) => [.. u, .. new double[model.Dimension - exact.Inputs.Length]];
    }

    private static void AssertGradient(Tape tape, double[] u)
    {
        double[] gradient = new double[u.Length];
        double g = At(u);
        tape.Gradient(0, gradient);
        for (int axis = 0; axis < u.Length; axis++)
        {
            double[] above = [.. u], below = [.. u];
            (above[axis], below[axis]) = (u[axis] + Step, u[axis] - Step);
            double slope = (At(above) - At(below)) / (2 * Step);
            Assert.True(
                Math.Abs(slope - gradient[axis]) <= 1e-5 * (Math.Abs(slope) + Math.Abs(g) + 1),
                $"slope {axis} at {string.Join(", ", u)} is {gradient[axis]}, not {slope}");
        }

        double At(double[] point)
        {
            tape.Evaluate(point);
            return tape.Output(0);
        }
    }
}
