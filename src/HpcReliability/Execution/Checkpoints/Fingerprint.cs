using System.Security.Cryptography;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>
/// Hashes that tell models and stages apart. Numbers enter rounded, since another machine's mathematical library
/// changes the last bits of derived constants and fitted tables, and the checkpoint should still continue there.
/// </summary>
internal static class Fingerprint
{
    // Relative steps of 1e-12 and 2e-10. A value that rounds differently can only cause a refusal.
    private const int BitsOfConstant = 40, BitsOfFunction = 32;
    private const int ProbesOfDelegate = 4;

    /// <summary>A delegate's code cannot be read, so its values at a few points stand for it.</summary>
    public static string Of(RunContext context, CompiledModel model) => Hash(writer =>
    {
        Write(writer, model);
        if (model.IsBlackBox)
        {
            var points = new PointSet(model.Dimension, ProbesOfDelegate);
            for (int i = 0; i < points.Values.Length; i++)
            {
                points.Values[i] = i * 7 % 13 / 4.0 - 1.4;
            }

            Array.ForEach(context.Host.Evaluate(model, points), g => writer.Write(Rounded(g, BitsOfFunction)));
        }
    });

    /// <summary>Of all that decides a stage's sums, except its plan.</summary>
    public static string Of(Stage stage) => Hash(writer =>
    {
        Write(writer, stage.Model);
        StageCodec.WriteHeading(writer, stage);
    });

    private static string Hash(Action<BinaryWriter> write) =>
        Convert.ToHexStringLower(SHA256.HashData(Binary.BytesOf(write)));

    private static void Write(BinaryWriter writer, CompiledModel model)
    {
        writer.Write(model.Graph.Count);
        for (int id = 0; id < model.Graph.Count; id++)
        {
            (Op op, int a, int b, int c, int index, double value) = model.Graph[id];
            writer.WriteValues([(int)op, a, b, c, index]);
            writer.Write(Rounded(value, BitsOfConstant));
        }

        writer.WriteArray(model.Graph.Tables, table =>
        {
            writer.WriteValues([table.FirstRow, table.LastRow]);
            for (int row = table.FirstRow; row <= table.LastRow; row++)
            {
                // Off the row's centre, where a map may pass through 0 and so be all rounding error.
                writer.Write(Rounded(table.At(row + 0.37), BitsOfFunction));
            }
        });
        writer.WriteValues([model.System, (int)model.Undefined, .. model.Modes]);
    }

    private static long Rounded(double value, int bits) =>
        double.IsNaN(value) ? long.MaxValue : ((BitConverter.DoubleToInt64Bits(value) >> (51 - bits)) + 1) >> 1;
}
