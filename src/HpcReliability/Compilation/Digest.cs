using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace HpcReliability.Compilation;

/// <summary>
/// Hashes of expressions: half a SHA-256 of a tag and the hashes of the operands (a Merkle tree), so that neither names
/// nor the order of evaluation enter. Checkpoints hold them, so no tag and no layout may change.
/// </summary>
internal static class Digest
{
    // Relative steps of 1e-12 and 2e-10, far above the last bits in which mathematical libraries differ. A value that
    // rounds differently can only cause a refusal.
    private const int BitsOfValue = 40, BitsOfFunction = 32;

    public static UInt128 Of(string tag, params ReadOnlySpan<UInt128> parts)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData([.. Encoding.UTF8.GetBytes(tag), 0, .. MemoryMarshal.AsBytes(parts)], hash);
        return BinaryPrimitives.ReadUInt128LittleEndian(hash);
    }

    /// <summary>For an operation that gives the same bits for every order of its operands.</summary>
    public static UInt128 InAnyOrder(string tag, IEnumerable<UInt128> parts) => Of(tag, [.. parts.Order()]);

    public static UInt128 OfExact(double number) => Of("number", (ulong)BitConverter.DoubleToInt64Bits(number));

    /// <summary>For a number that may have been computed, and so differs in its last bits between machines.</summary>
    public static UInt128 OfValue(double value) => OfExact(Rounded(value, BitsOfValue));

    /// <summary>For the value of a fitted table or a delegate.</summary>
    public static UInt128 OfFunctionValue(double value) => OfExact(Rounded(value, BitsOfFunction));

    /// <summary>The hashes of some nodes, which stop at those whose hashes are known.</summary>
    public static UInt128[] OfNodes(Graph graph, int[] outputs, IReadOnlyDictionary<int, UInt128> known)
    {
        var digests = new Dictionary<int, UInt128>(known);
        var tables = new UInt128?[graph.Tables.Count];
        var pending = new Stack<int>(outputs);
        while (pending.TryPeek(out int id))
        {
            int waiting = pending.Count;
            int[] operands = digests.ContainsKey(id) ? [] : graph.OperandsOf(id);
            Array.ForEach(Array.FindAll(operands, operand => !digests.ContainsKey(operand)), pending.Push);
            if (pending.Count == waiting && !digests.ContainsKey(pending.Pop()))
            {
                digests[id] = OfStep(graph[id], Array.ConvertAll(operands, operand => digests[operand]));
            }
        }

        return Array.ConvertAll(outputs, id => digests[id]);

        UInt128 OfStep(Operation step, UInt128[] operands) => step.Op switch
        {
            Op.Constant => OfValue(step.Value),
            Op.Lookup => Of("lookup", operands[0], tables[step.Index] ??= OfTable(graph.Tables[step.Index])),
            Op.Add or Op.Multiply or Op.Min or Op.Max or Op.Either or Op.Both =>
                Of("node", (byte)step.Op, InAnyOrder("operands", operands)),
            _ => Of("node", [(byte)step.Op, (uint)step.Index, .. operands]),
        };
    }

    // Off each row's centre, where a map may pass through 0 and so be all rounding error.
    private static UInt128 OfTable(PolynomialTable table) => Of("table", [
        (uint)table.FirstRow,
        .. Enumerable.Range(table.FirstRow, table.LastRow - table.FirstRow + 1)
            .Select(row => OfFunctionValue(table.At(row + 0.37)))]);

    private static double Rounded(double value, int bits) => BitConverter.Int64BitsToDouble(double.IsNaN(value)
        ? long.MaxValue
        : ((BitConverter.DoubleToInt64Bits(value) >> (51 - bits)) + 1) >> 1 << (52 - bits));
}
