using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Numerics;
using HpcReliability.Tests.Modeling;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Compilation;

public class DerivativeTests
{
    private const double Step = 1e-5;

    [Fact]
    public void RandomFormulasAgreeWithDifferences()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 400; trial++)
        {
            string g = RandomFormulas.Nested(random, 1 + trial % 4);
            AssertDerivatives(Standard([g]), random, g);
        }
    }

    [Theory]
    [InlineData("dist = 'lognormal', mean = 2, cov = 0.4")]
    [InlineData("dist = 'gumbel', mean = 2, cov = 0.4")]
    [InlineData("dist = 'gumbel_min', mean = 2, cov = 0.4")]
    [InlineData("dist = 'frechet', mean = 2, cov = 0.4")]
    [InlineData("dist = 'weibull', mean = 2, cov = 0.4")]
    [InlineData("dist = 'gamma', mean = 2, cov = 0.4")]
    [InlineData("dist = 'exponential', mean = 2")]
    [InlineData("dist = 'rayleigh', mean = 2")]
    [InlineData("dist = 'uniform', lower = 1, upper = 4")]
    [InlineData("dist = 'beta', mean = 2, sd = 0.5, lower = 0, upper = 5")]
    [InlineData("dist = 'triangular', lower = 0, mode = 1, upper = 4")]
    [InlineData("dist = 'normal', mean = 2, sd = 1, truncate = [0.5, 4]")]
    public void CorrelatedDistributionsAgreeWithDifferences(string keys)
    {
        Model model = Model.Parse($$"""
            correlation = [{ between = ['x', 'y'], rho = 0.4 }]
            [variables]
            x = { dist = 'normal', mean = 1, sd = 0.5 }
            y = { {{keys}} }
            [limit_states]
            g = 'x * y'
            """);
        var random = new Random(3);
        for (int trial = 0; trial < 10; trial++)
        {
            AssertDerivatives(model, random, keys);
        }
    }

    [Theory]
    [InlineData("if(a < 5, 2 * a, sqrt(a - 5))")]
    [InlineData("2 * a + sqrt(max(a - 5, 0))")]
    [InlineData("2 * a + max(a - 5, 0)^1.5")]
    public void ABranchThatIsNotTakenLeaksNoNaN(string g)
    {
        using var context = new RunContext();

        Assert.Equal([2, 0, 0, 0], new ModelEvaluator(context.Budget, Standard([g]).Compiled).Gradient([1, 0, 0, 0]));
    }

    // The gradient against differences of g, computed without the tape, and the Hessian against those of the gradient.
    private static void AssertDerivatives(Model model, Random random, string name)
    {
        using var context = new RunContext();
        var evaluator = new Evaluator(context.Budget, model.Compiled.Graph, model.Compiled.System);
        int size = evaluator.Inputs.Length;
        double[] u = Draw(), direction = Draw(), product = new double[size];
        double[] ahead = Vectors.Along(u, Step, direction), behind = Vectors.Along(u, -Step, direction);
        double[] change = Vectors.Along(Gradient(ahead), -1, Gradient(behind));
        AssertNear((G(ahead) - G(behind)) / (2 * Step), Vectors.Dot(Gradient(u), direction));
        evaluator.HessianTimes([1], direction, product);
        for (int i = 0; i < size; i++)
        {
            AssertNear(change[i] / (2 * Step), product[i]);
        }

        double[] Draw() => [.. Enumerable.Range(0, size).Select(_ => 6 * random.NextDouble() - 3)];

        double G(double[] point) => model.G(evaluator.Expand(point, model.Compiled.Dimension));

        double[] Gradient(double[] point)
        {
            var gradient = new double[size];
            evaluator.MoveTo(point);
            evaluator.Gradient(0, gradient);
            return gradient;
        }

        void AssertNear(double expected, double actual) => Assert.True(
            Math.Abs(expected - actual) <= 1e-5 * (1 + Math.Abs(expected)), $"{name}: {actual}, not {expected}");
    }
}
