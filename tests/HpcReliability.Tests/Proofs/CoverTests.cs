using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using static HpcReliability.Tests.Support.RandomModels;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Proofs;

public class CoverTests
{
    [Fact]
    public void NoSampleContradictsTheCoverOfAnyModel()
    {
        const int Samples = 4096;
        var random = new Random(1);
        int trials = Trials.Of(120), telling = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string text = RandomModels.Text(random, 1 + trial % 4);
            CompiledModel model = Model.Parse(text).Compiled;

            // The work ends in the middle of a round, as it does at a time limit.
            Cover cover = Refined(model, random.Next(2_000, 40_000), tail: random.Next(1, 8));
            cover.Approach(new Budget(), cover.Work + 10_000, 5, 0.01);
            AssertCovers(cover, model, Points(random, model.Dimension, 300, Pick(random, [1.5, 3, 6])), text);
            AssertCovers(cover, model, AtCorners(cover, model, random), text);

            double failures = G(model, Points(random, model.Dimension, Samples, 1)).Count(model.Fails);
            (double lower, double upper) = cover.PfBounds;
            double Slack(double pf) => 5 * Math.Sqrt(Samples * pf * (1 - pf)) + 5;
            Assert.True(lower >= 0 && upper <= 1, text);
            Assert.True(failures >= Samples * lower - Slack(lower) && failures <= Samples * upper + Slack(upper), text);
            telling += lower > upper / 2 ? 1 : 0;
        }

        Assert.InRange(telling, trials / 3, trials);
    }

    [Theory]
    [InlineData("3 - a", "", 3, 3)]
    [InlineData("37 + c", "", 37, 37)]
    [InlineData("-1 - a", "", -1, 0)]
    [InlineData("max(2 - a, 0)", "", 2, 2)]
    [InlineData("if(b > 4, -1, 1)", "", 4, 4)]
    [InlineData("4 - (3 * a - 4 * d) / 5", "", 4, 4)]
    [InlineData("30 - (3 * a - 4 * d) / 5", "", 30, 30)]
    [InlineData("1 + sqrt(2.5 - a)", "undefined = 'fails'\n", 2.5, 2.5)]
    [InlineData("3 - a + 0 * log(a + 1)", "undefined = 'safe'\n", 3, 3)]
    [InlineData("if(sqrt(2 - a) < 100, 1, 1)", "undefined = 'fails'\n", 2, 2)]
    public void TheBoundsCloseInOnAHalfSpace(string g, string rule, double beta, double distance)
    {
        CompiledModel model = Model.Parse(rule + StandardText([g])).Compiled;
        Cover cover = Refined(model, 1e5 * Math.Max(beta, 3), Math.Abs(beta) + 4);
        cover.Approach(new Budget(), cover.Work + 1e6, distance, 1e-3);
        Assert.InRange(cover.PfBounds.Lower, 0.98 * Tail(beta), Tail(beta));
        Assert.InRange(cover.PfBounds.Upper, Tail(beta), 1.02 * Tail(beta));
        Assert.InRange(cover.BetaLower, distance - 0.01, distance);
    }

    [Fact]
    public void WhereNaNHasNoMeaningTheBoundsHoldEitherWay()
    {
        Cover cover = Refined(Standard(["3 - a + 0 * log(a + 2)"]).Compiled, 1e5);
        Assert.InRange(cover.PfBounds.Lower, 0.99 * Tail(3), Tail(3));
        Assert.InRange(cover.PfBounds.Upper, Tail(3) + Tail(2), 1.01 * (Tail(3) + Tail(2)));
        Assert.InRange(cover.BetaLower, 1.99, 2);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.7)]
    [InlineData(-5)]
    [InlineData(30)]
    public void TheMassOfAThinSideKeepsItsDigits(double from)
    {
        for (double width = 1e-10; width < 1e-3; width *= 3)
        {
            double to = from + width, middle = (from + to) / 2;
            double simpson = (to - from) / 6
                * (StandardNormal.Density(from) + 4 * StandardNormal.Density(middle) + StandardNormal.Density(to));
            Closeness.AssertClose(simpson, new Side(from, to, [], 5).Mass, 1e-8);
        }
    }

    [Theory]
    [InlineData("1 + a^2")]
    [InlineData("2")]
    [InlineData("2.5 + sin(a * b) + cos(c)")]
    [InlineData("a^2 - 2 * a + 2")]
    [InlineData("max(a - 1, 2 - a) + abs(b)")]
    [InlineData("if(a > 1, a, 2 - a) * exp(b)")]
    public void AModelThatCannotFailHasBoundsOfZero(string g)
    {
        Cover cover = Refined(Standard([g]).Compiled, 1e5);
        Assert.True(cover.IsEmpty);
        Assert.Equal(new Interval(0, 0), cover.PfBounds);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-1 - a^2")]
    [InlineData("min(a, 0)")]
    public void AModelThatAlwaysFailsHasBoundsOfOne(string g)
    {
        Cover cover = Refined(Standard([g]).Compiled, 1e5);
        Assert.Equal((1, 0), (cover.PfBounds.Upper, cover.BetaLower));
        Assert.InRange(cover.PfBounds.Lower, 0.9999, 1);
    }

    [Fact]
    public void AProbabilityThatUnderflowsIsNotCalledZero()
    {
        Cover cover = Refined(Standard(["39 - a"]).Compiled, 1e5);
        Assert.Equal(0, cover.PfBounds.Lower);
        Assert.InRange(cover.PfBounds.Upper, double.Epsilon, 1e-300);
    }

    [Fact]
    public void AProbabilityWithFewDigitsLeftGivesNoLowerBound() =>
        Assert.Equal(0, Refined(Standard(["38.3 - a"]).Compiled, 1e5).PfBounds.Lower);

    internal static Cover Refined(CompiledModel model, double work, double tail = 6)
    {
        var cover = new Cover(model, tail);
        while (cover.Refine(new Budget(), work))
        {
            // Each round halves the boxes.
        }

        return cover;
    }

    private static PointSet AtCorners(Cover cover, CompiledModel model, Random random)
    {
        List<double[]> corners = [];
        foreach (BoxList boxes in (BoxList[])[cover.Open, cover.Failing])
        {
            for (int k = 0; k < Math.Min(boxes.Count, 50); k++)
            {
                corners.Add(new double[model.Dimension]);
                foreach ((int axis, int id) in boxes.SidesOf(random.Next(boxes.Count)).ToArray().Index())
                {
                    Side side = cover.Sides[id];
                    double end = Pick(random, [side.From, side.To]);
                    double near = Pick(random, [end, Math.BitIncrement(end), Math.BitDecrement(end)]);
                    corners[^1][cover.Inputs[axis]] = Math.Clamp(near, -Side.Reach, Side.Reach);
                }
            }
        }

        return PointSet.Of(model.Dimension, corners);
    }

    private static void AssertCovers(Cover cover, CompiledModel model, PointSet points, string text)
    {
        foreach ((int point, double g) in G(model, points).Index())
        {
            double[] u = points.Point(point, 0, model.Dimension);
            bool mayFail = model.Fails(g) || (double.IsNaN(g) && model.Undefined == UndefinedSamples.Unspecified);
            bool isFailing = Holds(cover, cover.Failing, u);
            string fault = isFailing && !model.Fails(g) ? "is said to fail"
                : mayFail && !isFailing && !Holds(cover, cover.Open, u) ? "is not covered"
                : mayFail && Vectors.Norm(u) < cover.BetaLower ? "is too near" : null;
            if (fault is not null)
            {
                Assert.Fail($"g = {g} at {string.Join(", ", u)} {fault}\n{text}");
            }
        }
    }

    private static bool Holds(Cover cover, BoxList boxes, double[] u)
    {
        for (int box = 0; box < boxes.Count; box++)
        {
            ReadOnlySpan<int> sides = boxes.SidesOf(box);
            int axis = 0;
            while (axis < sides.Length && cover.Sides[sides[axis]] is var side
                && side.From <= u[cover.Inputs[axis]] && u[cover.Inputs[axis]] <= side.To)
            {
                axis++;
            }

            if (axis == sides.Length)
            {
                return true;
            }
        }

        return false;
    }
}
