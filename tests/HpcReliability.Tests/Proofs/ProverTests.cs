using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Proofs;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Proofs;

public class ProverTests
{
    [Fact]
    public void EveryReferenceLiesWithinItsBounds()
    {
        foreach ((string name, Reference reference) in References.In("benchmarks/problems"))
        {
            CompiledModel model = reference.Model.Compiled;
            double work = Prover.UsualWork / (model.Dimension > 2 ? 8 : 1);
            var prover = new Prover(model, new Budget(), reference.Pf, work);
            prover.Tighten(reference.Pf);
            (double lower, double upper) = prover.Conclude(null).PfBounds ?? new(0, 1);
            double slack = 1 + 4 * reference.Uncertainty + 1e-5;
            Assert.True(lower <= reference.Pf * slack && reference.Pf <= upper * slack, name);
            Assert.True(model.Dimension > 2 || upper < 1.5 * lower, name);
        }
    }

    /// <summary>The tail of chi-squared with an even number of degrees of freedom is a sum of Poisson terms.</summary>
    [Theory]
    [InlineData(2, 30)]
    [InlineData(6, 40)]
    [InlineData(30, 110)]
    [InlineData(200, 350)]
    public void TheBoundsHoldInManyDimensions(int count, double limit)
    {
        double pf = 0, term = Math.Exp(-limit / 2);
        for (int k = 1; k <= count / 2; term *= limit / 2 / k++)
        {
            pf += term;
        }

        var prover = new Prover(OfMany(count, $"{limit} - sum(i = 1..{count}, x[i]^2)"), new Budget(), pf, 1e6);
        prover.Tighten(pf);
        Proof proof = prover.Conclude(Math.Sqrt(limit));
        Assert.InRange(prover.Cover.PfBounds.Lower, 0, pf);
        Assert.InRange(prover.Cover.PfBounds.Upper, pf, 1);
        Assert.InRange(proof.BetaLower!.Value, 0, Math.Sqrt(limit));
    }

    [Theory]
    [InlineData("4 - (a + b + c) / sqrt(3)", 4)]
    [InlineData("4.5 - a * b", 3)]
    [InlineData("min(5 - a, (b - 3)^2 + (c - 4)^2 - 1)", 4)]
    public void TheDistanceComesCloseToTheNearestFailureEvenIfFormMissedIt(string g, double beta)
    {
        var prover = new Prover(Standard([g]).Compiled, new Budget(), Tail(5), Prover.UsualWork);
        Assert.InRange(prover.Conclude(5).BetaLower!.Value, 0.98 * beta, beta);
    }

    [Fact]
    public void AProofThatIsCancelledStopsAtOnceAndStaysTrue()
    {
        using var source = new CancellationTokenSource();
        CompiledModel model = Standard(["4 - (a + b + c + d) / 2"]).Compiled;
        var prover = new Prover(model, new Budget(null, source.Token), Tail(4), 1e12);
        source.CancelAfter(50);
        Proof proof = prover.Conclude(4);
        Assert.InRange(Tail(4), prover.Cover.PfBounds.Lower, prover.Cover.PfBounds.Upper);
        Assert.InRange(proof.BetaLower!.Value, 0, 4);
    }

    [Fact]
    public void ThousandsOfAxesFitASmallStack()
    {
        var prover = new Prover(OfMany(2000, "200 - sum(i = 1..2000, x[i])"), new Budget(), 1e-5, 3e7);
        var thread = new Thread(() => prover.Cover.Refine(new Budget(), 3e7), 256 * 1024);
        thread.Start();
        thread.Join();
        Assert.InRange(Tail(Math.Sqrt(20)), prover.Cover.PfBounds.Lower, prover.Cover.PfBounds.Upper);
    }

    private static CompiledModel OfMany(int count, string g) => Model.Parse($$"""
        [variables]
        "x[i = 1..{{count}}]" = { dist = "normal", mean = 0, sd = 1 }
        [limit_states]
        g = "{{g}}"
        """).Compiled;
}
