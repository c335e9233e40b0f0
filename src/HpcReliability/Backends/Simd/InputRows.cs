namespace HpcReliability.Backends.Simd;

/// <summary>The rows that hold a graph's inputs.</summary>
/// <param name="RowOf">Asked once for each input, just before its first use.</param>
/// <param name="MayReuse">Whether nothing else reads them, so that each is free after its last use.</param>
internal sealed record InputRows(Func<int, int> RowOf, bool MayReuse)
{
    public static InputRows Kept(int[] rows) => new(input => rows[input], MayReuse: false);
}
