namespace HpcReliability.Tests.Api;

/// <summary>Limit states that the engine cannot look into.</summary>
public class DelegateTests
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.05 };

    // ln R - ln S is normal.
    private static readonly double Beta = 1 / Math.Sqrt(0.1 * 0.1 + 0.3 * 0.3);

    public static TheoryData<Method?> Analyses => [null, .. Enum.GetValues<Method>()];

    private static Model ModelOf(Func<double[], double> g, double logUnitOfR = 0, double logUnitOfS = 0) =>
        new ModelBuilder()
            .Variable("R", Distribution.LognormalFromLogs(1 + logUnitOfR, 0.1))
            .Variable("S", Distribution.LognormalFromLogs(logUnitOfS, 0.3))
            .LimitState("g", g)
            .Build();

    private static Result Analyse(Model model, Method? method, AnalysisOptions options) =>
        method is { } one ? Reliability.Run(model, one, options) : Reliability.Verify(model, options);

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1e11, 1e-9, 1e-12)]
    [InlineData(1e-12, 1e8, 1e15)]
    public void FiniteDifferencesDoNotDependOnUnits(double unitOfR, double unitOfS, double unitOfG)
    {
        Model model = ModelOf(x => unitOfG * (x[0] / unitOfR - x[1] / unitOfS), Math.Log(unitOfR), Math.Log(unitOfS));

        MethodResult result = Reliability.Run(model, Method.Form);

        Assert.Equal(Beta, result.Beta!.Value, 1e-5);
        Assert.InRange(result.Calls, 5, 400);
    }

    [Fact]
    public void ASolverThatRoundsItsAnswerStillConverges() =>
        Assert.Equal(Beta, Reliability.Run(ModelOf(x => Math.Round(x[0] - x[1], 6)), Method.Form).Beta!.Value, 1e-3);

    [Fact]
    public void SecondDifferencesFindTheCurvature()
    {
        Model model = new ModelBuilder()
            .Variable("x[0..1]", Distribution.Normal(0, 1))
            .LimitState("g", x => 3 - x[0] + 0.1 * x[1] * x[1])
            .Build();

        double breitung = Reliability.PfOf(3) / Math.Sqrt(1 + 3 * 0.2);
        Assert.Equal(1, Reliability.Run(model, Method.Sorm).Pf!.Value / breitung, 1e-4);
    }

    [Fact]
    public void VerifyFindsTheExactPf()
    {
        Verification result = Reliability.Verify(ModelOf(x => x[0] - x[1]), Rough);

        Assert.Equal((Status.Ok, Backend.Simd), (result.Status, result.Run.Backend));
        Assert.Equal(1, result.Estimate.Pf!.Value / Reliability.PfOf(Beta), 4 * result.Estimate.Cov!.Value);
    }

    [Theory]
    [MemberData(nameof(Analyses))]
    public void EveryCallIsCountedAndMadeOnTheCallersThread(Method? method)
    {
        var threads = new List<int>();
        Model model = ModelOf(x =>
        {
            threads.Add(Environment.CurrentManagedThreadId);
            return x[0] - x[1];
        });

        Result result = Analyse(model, method, new() { Samples = 1001, Threads = 4 });

        Assert.Equal(threads.Count, result.Calls);
        Assert.Equal([Environment.CurrentManagedThreadId], threads.Distinct());
    }

    [Theory]
    [MemberData(nameof(Analyses))]
    public void AnExceptionPassesThroughAsItIsFromAnyStage(Method? method)
    {
        var thrown = new InvalidOperationException("The solver diverged.");
        long all = Analyse(ModelOf(x => x[0] - x[1]), method, new() { Samples = 1001 }).Calls;

        Assert.All([1, all / 2, all], failing =>
        {
            long calls = 0;
            Model model = ModelOf(x => ++calls == failing ? throw thrown : x[0] - x[1]);
            Assert.Same(thrown, Record.Exception(() => Analyse(model, method, new() { Samples = 1001 })));
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Method.Form)]
    [InlineData(Method.Importance)]
    [InlineData(Method.Subset)]
    public void CancellingStopsAfterTheBatchInHand(Method? method)
    {
        long all = Analyse(ModelOf(x => x[0] - x[1]), method, new() { Samples = 5000 }).Calls;

        Assert.All([1, all / 10, all / 3, all / 2], last =>
        {
            using var source = new CancellationTokenSource();
            long calls = 0;
            Model model = ModelOf(x =>
            {
                if (++calls >= last)
                {
                    source.Cancel();
                }

                return x[0] - x[1];
            });

            Result result = method is { } one
                ? Reliability.Run(model, one, new() { Samples = 5000 }, source.Token)
                : Reliability.Verify(model, new() { Samples = 5000 }, source.Token);

            Assert.Equal(Status.Interrupted, result.Status);
            Assert.InRange(calls, last, last + (method == Method.Form ? 4 : 1024));
        });
    }

    [Fact]
    public void ADeviceRefusesADelegateBeforeCallingIt()
    {
        Model model = ModelOf(_ => throw new InvalidOperationException());

        var fault = Assert.Throws<DeviceException>(
            () => Reliability.Verify(model, Rough with { Backend = Backend.IlgpuCpu }));

        Assert.Contains("ILimitState", fault.Message);
    }
}
