using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Tests.Backends.Devices;
using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Api;

/// <summary>Limit states written as an <see cref="ILimitState"/>.</summary>
public class StructTests
{
    // The life is a product of lognormals: ln(life / 1000) is normal, with this mean over this standard deviation.
    private static readonly double Beta = (10 - 20 * 0.05 - Math.Log(1000)) / Math.Sqrt(0.25 + 20 * 0.01);

    public static TheoryData<Backend> Backends => Hardware.All;

    private static Model Wear() => new ModelBuilder()
        .Parameter("needed", 1000)
        .Variable("life", Distribution.LognormalFromLogs(10, 0.5))
        .Variable("wear[1..20]", Distribution.LognormalFromLogs(0.05, 0.1))
        .LimitState("worn", new Worn(), "needed", "life", "wear")
        .Build();

    [Fact]
    public void ALoopGetsExactFormAndSorm()
    {
        MethodResult result = Reliability.Run(Wear(), Method.Sorm);

        Assert.Equal(Beta, result.Form!.Beta!.Value, 1e-7);
        Assert.Equal(1, result.Sorm!.Breitung!.Value / Reliability.PfOf(Beta), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void ALoopIsSampledOnEveryBackend(Backend backend)
    {
        Estimate estimate =
            Reliability.Run(Wear(), Method.Importance, Hardware.Options(backend) with { Samples = 4096 }).Estimate!;

        Assert.Equal(1, estimate.Pf!.Value / Reliability.PfOf(Beta), 4 * estimate.Cov!.Value);
    }

    [Fact]
    public void AParameterReachesTheStruct() => Assert.Equal(
        Beta - Math.Log(2) / Math.Sqrt(0.45),
        Reliability.Run(Wear().With("needed", 2000), Method.Form).Beta!.Value,
        1e-7);

    [Fact]
    public void ItCanBeCalledOnPlainNumbers() =>
        Assert.Equal(90, new Worn().Evaluate(new Sample<Real>(10, 600, 2, 3)).Value);

    [Fact]
    public void EachFunctionOfTheNumberTypeIsTheRuntimesOwn()
    {
        const double X = 0.3;
        double[] expected =
        [
            -X, 2, Math.Log10(X), Math.Tan(X), Math.Asin(X), Math.Atan(X), Math.Sinh(X), Math.Cosh(X), Math.Tanh(X),
        ];

        Assert.All(expected, (value, k) =>
        {
            var function = new OneFunction(k);
            Model traced =
                new ModelBuilder().Variable("x", Distribution.Normal(0, 1)).LimitState("g", function).Build();
            Assert.Equal(value, function.Evaluate(new Sample<Real>(X)).Value, 1e-14);
            Assert.Equal(value, traced.G([X]), 1e-14);
        });
    }

    [Fact]
    public void AnExceptionOfTheStructReachesTheCallerOfBuild() => Assert.Throws<IndexOutOfRangeException>(
        new ModelBuilder().Variable("x", Distribution.Normal(0, 1)).LimitState("g", new Worn()).Build);

    [Fact]
    public void TheCrackGrowthExampleFindsThePfOfTheExactIntegral()
    {
        // By SciPy's adaptive quadrature over the depth, and over the initial depth's normal variable.
        const double Exact = 9.549427836e-5, Form = 8.800695808e-5;
        string program = Path.Combine(AppContext.BaseDirectory, "CrackGrowth.dll");

        using Process example = Process.Start(
            new ProcessStartInfo("dotnet", [program, "simd"]) { RedirectStandardOutput = true })!;
        string output = example.StandardOutput.ReadToEnd();
        example.WaitForExit();

        double Figure(string label) =>
            double.Parse(Regex.Match(output, $@"{label} +([\d.e-]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.Equal(0, example.ExitCode);
        Assert.Contains("Ok, on Simd", output);
        Assert.Equal(1, Figure("FORM") / Form, 0.002);
        Assert.Equal(1, Figure("Sampled") / Exact, 4 * 0.005);
    }

    /// <summary>The functions that no shipped limit state calls.</summary>
    private readonly record struct OneFunction(int Number) : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T> => new[]
        {
            -x[0], T.If(x[0] >= 0.3, 2, 5) * T.If(x[0] >= 0.4, 7, 1), T.Log10(x[0]), T.Tan(x[0]), T.Asin(x[0]),
            T.Atan(x[0]), T.Sinh(x[0]), T.Cosh(x[0]), T.Tanh(x[0]),
        }[Number];
    }

    private readonly struct Worn : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T>
        {
            T life = x[1];
            for (int i = 2; i < x.Count; i++)
            {
                life /= x[i];
            }

            return T.If(life > 0, life, 0) - x[0];
        }
    }
}
