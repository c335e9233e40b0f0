using HpcReliability.Backends.Simd;
using HpcReliability.Jobs;
using HpcReliability.Kernels;
using HpcReliability.Sampling;
using HpcReliability.Tests.Backends.Simd;

namespace HpcReliability.Tests.Kernels;

public class GeneratorTests
{
    /// <summary>The known answers published with Random123: the counter, the key and the output.</summary>
    private static readonly uint[][] KnownAnswers =
    [
        [0, 0, 0, 0, 0, 0, 0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8],
        [~0u, ~0u, ~0u, ~0u, ~0u, ~0u, 0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd],
        [
            0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xa4093822, 0x299f31d0,
            0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1,
        ],
    ];

    public static TheoryData<string> Sets => Widths.Names;

    [Fact]
    public void ScalarPhiloxGivesItsKnownAnswers() => Assert.All(KnownAnswers, words =>
    {
        Scalar[] given = Array.ConvertAll(words, word => Scalar.Bits(word));
        (Scalar first, Scalar second) = Philox.Generate(given[0], given[1], given[2], given[3], given[4], given[5]);
        AssertOutput(words, first.Value, second.Value);
    });

    [Theory]
    [MemberData(nameof(Sets))]
    public void VectorPhiloxGivesItsKnownAnswers(string set) => Assert.All(KnownAnswers, words =>
    {
        var program = new BlockProgram(Widths.Named(set));
        var loops = new GeneratorLoops(program, Joined(words[5], words[4]), words[3]);
        (int first, int second) = loops.AddBits(words[2]);
        var worker = new BlockWorker(program);
        int lane = (int)(words[0] % 256);
        worker.Run((long)Joined(words[1], words[0]) - lane, 256);
        AssertOutput(words, worker.Row(first)[lane], worker.Row(second)[lane]);
    });

    [Fact]
    public void UniformsStayInsideTheOpenInterval()
    {
        Assert.Equal(Math.ScaleB(1, -53), Variates.Uniform(Scalar.Bits(0)).Value);
        Assert.Equal(1 - Math.ScaleB(1, -53), Variates.Uniform(Scalar.Bits(-1)).Value);
    }

    [Fact]
    public void NormalsFollowTheFormulaOfBoxAndMuller()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            // Shifted patterns reach the smallest uniforms, which give the tails.
            long first = random.NextInt64() >> random.Next(64), second = random.NextInt64();
            double radius = Math.Sqrt(-2 * Math.Log(Fraction(first) + Math.ScaleB(1, -53)));
            (double sin, double cos) = double.SinCosPi(Fraction(second) / 2);
            (Scalar x, Scalar y) = Variates.Normals(Scalar.Bits(first), Scalar.Bits(second));
            Assert.Equal(radius * cos, x.Value, 1e-15 * radius);
            Assert.Equal(radius * sin, y.Value, 1e-15 * radius);
        }

        static double Fraction(long bits) => Math.ScaleB(bits & Lanes.MantissaBits, -52);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void CoordinatesAreIndependentAndStandardNormal(string set)
    {
        const int Count = 1 << 18, Dimension = 5;
        using var backend = new SimdBackend(1, Widths.Named(set));
        PointSet points = new NormalSource(backend, Dimension, seed: 1, stream: 0).Next(Count);
        double[][] u = [.. Enumerable.Range(0, Dimension).Select(i => points.Coordinate(i).ToArray())];
        for (int i = 0; i < Dimension; i++)
        {
            AssertMean(0, 1, u[i]);
            AssertMean(1, 2, u[i].Select(x => x * x));
            AssertMean(3, 96, u[i].Select(x => x * x * x * x));
            AssertMean(0.001349898, 0.00135, u[i].Select(x => x < -3 ? 1.0 : 0));
            AssertMean(0, 1, u[i].Zip(u[i][1..], (x, next) => x * next));
            foreach (double[] other in u[..i])
            {
                AssertMean(0, 1, u[i].Zip(other, (x, y) => x * y));
                AssertMean(1, 8, u[i].Zip(other, (x, y) => x * x * y * y));
            }
        }

        static void AssertMean(double mean, double variance, IEnumerable<double> values) =>
            Assert.Equal(mean, values.Average(), 4 * Math.Sqrt(variance / Count));
    }

    private static ulong Joined(uint high, uint low) => (ulong)high << 32 | low;

    private static void AssertOutput(uint[] words, double first, double second)
    {
        Assert.Equal(Joined(words[6], words[7]), BitConverter.DoubleToUInt64Bits(first));
        Assert.Equal(Joined(words[8], words[9]), BitConverter.DoubleToUInt64Bits(second));
    }
}
