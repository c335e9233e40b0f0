using CsCheck;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Tests.Execution.Clusters;

public sealed class RecordCodecTests
{
    /// <summary>A new field of another kind must be null in every point, or be made of plain data.</summary>
    [Fact]
    public void EveryFieldOfASweepsPointCanTravel()
    {
        string[] alwaysNull = ["<Job>k__BackingField", "<Origin>k__BackingField"];
        HashSet<Type> reached = [];
        Visit(typeof(SweepPoint));
        Assert.Superset(new HashSet<Type> { typeof(DesignPoint), typeof(Warning), typeof(RunInfo) }, reached);

        void Visit(Type type)
        {
            foreach ((string name, Type part) in reached.Add(type) ? RecordCodec.PartsOf(type) : [])
            {
                if (!alwaysNull.Contains(name))
                {
                    Visit(part);
                }
            }
        }
    }

    [Fact]
    public void NumbersAndTextKeepEveryBit() => Gen.Select(Gen.Long.Array[0, 5], Gen.ULong, Gen.String).Sample(
        (patterns, seed, text) =>
        {
            double[] numbers = Array.ConvertAll(patterns, BitConverter.Int64BitsToDouble);
            (IReadOnlyList<double>, ulong, string, Method?, double?, (long, bool)[]) sent =
                (numbers.ToList(), seed, text, Method.Line, null, [.. patterns.Select(each => (each, each < 0))]);

            var back = Copy(sent);

            Assert.Equal(patterns, back.Item1.Select(BitConverter.DoubleToInt64Bits));
            Assert.Equal((seed, text, Method.Line, null), (back.Item2, back.Item3, back.Item4, back.Item5));
            Assert.Equal(sent.Item6, back.Item6);
        },
        seed: "0000000000001",
        threads: 1);

    [Fact]
    public void WhatIsNotPlainDataIsRefused()
    {
        Assert.Throws<NotSupportedException>(() => Copy(new AnalysisOptions { Log = _ => { } }));
        Assert.Throws<NotSupportedException>(() => Copy(new Dictionary<string, double>()));
        Assert.Throws<NotSupportedException>(() => Copy<Result>(new MethodResult()));
    }

    private static T Copy<T>(T value) => RecordCodec.Read<T>(RecordCodec.BytesOf(value));
}
