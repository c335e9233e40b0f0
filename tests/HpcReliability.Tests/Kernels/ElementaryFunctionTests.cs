using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Tests.Backends.Simd;

namespace HpcReliability.Tests.Kernels;

/// <summary>Holds each vector function to the error that its comment states, at every width.</summary>
public class ElementaryFunctionTests
{
    private static readonly Op[] Approximated =
    [
        Op.Exp, Op.Log, Op.Sin, Op.Cos, Op.Tan, Op.Asin, Op.Acos, Op.Atan, Op.Sinh, Op.Cosh, Op.Tanh, Op.Gamma, Op.Pow,
        Op.Atan2, .. PrimitiveTable.All.Where(primitive => !primitive.IsStepped).Select(primitive => primitive.Op),
    ];

    private static readonly double[] Special =
    [
        double.NaN, 0, -0.0, double.PositiveInfinity, double.NegativeInfinity, 1, -1, 2, -2, 3, -3, 0.5, -0.5,
        double.Epsilon, -double.Epsilon, double.MaxValue, double.MinValue, 710, -746, 1e300,
    ];

    public static TheoryData<string> Sets => Widths.Names;

    [Theory]
    [MemberData(nameof(Sets))]
    public void HardPointsAgreeWithTheHighPrecisionTable(string set)
    {
        ILookup<Op, double[]> rows = File.ReadLines(Repository.PathOf("tests/data/elementary.csv")).Skip(1)
            .Select(line => line.Split(','))
            .ToLookup(
                cells => Operations.Named(cells[0]),
                cells => Array.ConvertAll(cells[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture)));
        Assert.All(Approximated, op =>
        {
            Assert.NotEmpty(rows[op]);
            foreach ((double[] row, double value) in rows[op].Zip(Widths.Apply(set, op, [.. rows[op]])))
            {
                double error = Math.Abs(value - row[2] - row[3]) / Ulp(row[2]);
                Assert.True(error <= Allowed(op, row[0], row[1]), $"{op.Name()}({row[0]}, {row[1]}): {error} ULP");
            }
        });
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void RandomArgumentsAgreeWithTheSystemsLibrary(string set)
    {
        var random = new Random(1);
        double Next() => random.Next(3) switch
        {
            0 => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)),
            1 => 4 * random.NextDouble() - 2,
            _ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(12)),
        };

        double[][] points = [.. Enumerable.Range(0, 30_000).Select(_ => new[] { Next(), Next(), 0 })];
        Assert.All(
            Approximated.Where(op => op is not (Op.Gamma or >= Primitive.First)), op => AssertAgrees(set, op, points));
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void NaNZeroAndInfinityGiveWhatTheHostGives(string set)
    {
        double[][] points = [.. from a in Special from b in Special select new[] { a, b, 7 }];
        double[][] choices = [.. points.Where(point => point[0] is 0 or 1 or double.NaN)];
        Assert.All(
            Operations.All,
            op => AssertAgrees(set, op, op == Op.If ? choices : points));
    }

    /// <summary>The host runs the same kernels for these, so it is no witness.</summary>
    [Theory]
    [MemberData(nameof(Sets))]
    public void APrimitiveHasItsExactValuesAndLimits(string set)
    {
        const double Inf = double.PositiveInfinity, NaN = double.NaN;
        (string Name, double[] At, double[] Values)[] cases =
        [
            ("erf", [-Inf, 0, 7, Inf], [-1, 0, 1, 1]),
            ("erfc", [-Inf, 0, 30, Inf], [2, 1, 0, 0]),
            ("erfinv", [-1.1, -1, 0, 1, Inf], [NaN, -Inf, 0, Inf, NaN]),
            ("normcdf", [-Inf, -39, 0, 9, Inf], [0, 0, 0.5, 1, 1]),
            ("norminv", [-1e-300, 0, 0.5, 1, 1.1], [NaN, -Inf, 0, Inf, NaN]),
            ("log1p", [-Inf, -1.1, -1, 0, 5e-324, Inf], [NaN, NaN, -Inf, 0, 5e-324, Inf]),
            ("expm1", [-Inf, -50, 0, 5e-324, 710, Inf], [-1, -1, 0, 5e-324, Inf, Inf]),
            ("log2", [-1, 0, 5e-324, 0.125, 1, 8, 536870912, Inf], [NaN, -Inf, -1074, -3, 0, 3, 29, Inf]),
            ("cbrt", [-Inf, -27, 0, 1, 8, 1000, 1e15, Inf], [-Inf, -3, 0, 1, 2, 10, 1e5, Inf]),
            ("hypot", [-Inf, -3, 0, 5e-324, 1e308], [Inf, 3, 0, 5e-324, 1e308]),
            ("asinh", [-Inf, 0, Inf], [-Inf, 0, Inf]),
            ("acosh", [-Inf, -2, 0.9, 1, Inf], [NaN, NaN, NaN, 0, Inf]),
            ("atanh", [-Inf, -1, 0, 1, 1.1, 1e300], [NaN, -Inf, 0, Inf, NaN, NaN]),
            ("floor", [-Inf, -2.5, -1, -1e-300, 0.5, 1.5, 2.5, 3, 4503599627370495.5, 1e300],
                [-Inf, -3, -1, -1, 0, 1, 2, 3, 4503599627370495, 1e300]),
        ];

        Assert.Equal(PrimitiveTable.All.Select(each => each.Name), cases.Select(each => each.Name));
        Assert.All(cases, each => Assert.Equal(
            [.. each.Values, NaN],
            Widths.Apply(set, Operations.Named(each.Name), [.. each.At.Append(NaN).Select(x => new[] { x, 0 })])));
    }

    private static void AssertAgrees(string set, Op op, double[][] points)
    {
        foreach ((double[] x, double value) in points.Zip(Widths.Apply(set, op, points)))
        {
            bool isBeyondReduction = op is Op.Sin or Op.Cos or Op.Tan && Math.Abs(x[0]) >= 1e14;
            double expected = isBeyondReduction ? double.NaN : Operation.Apply(op, x[0], x[1], x[2]);

            // The system's own functions are good to about 2 ULP.
            double allowed = Approximated.Contains(op) ? Allowed(op, x[0], x[1]) + 2 : 0;
            if (!expected.Equals(value) && !(Math.Abs(value - expected) <= allowed * Ulp(expected)))
            {
                Assert.Fail($"{op.Name()}({x[0]:R}, {x[1]:R}) is {value:R}, not {expected:R}");
            }
        }
    }

    private static double Ulp(double x) => Math.BitIncrement(Math.Abs(x)) - Math.Abs(x);

    private static double Allowed(Op op, double a, double b) => op switch
    {
        Op.Exp or Op.Log => 1.5,
        Op.Cosh => 2,
        Op.Sin or Op.Cos or Op.Sinh => 3,
        Op.Tanh or Op.Atan or Op.Atan2 => 4,
        Op.Tan or Op.Asin or Op.Acos => 5,
        Op.Pow => 2 + Math.Min(Math.Abs(b), 1e4) / 3,
        Op.Gamma => 8 + Math.Min(Math.Abs(a), 200) / 3,
        _ => op.Name() switch
        {
            "cbrt" or "hypot" => 1.5,
            "erf" or "expm1" or "log1p" or "log2" => 3,
            "asinh" or "acosh" or "atanh" => 4,
            "erfinv" => 5,
            "norminv" => 6,
            _ => 7,
        },
    };
}
