namespace HpcReliability.Kernels;

/// <summary>
/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): 128 random bits as a pure function of a counter and a key.
/// Each 32-bit word sits in the low half of a lane, where the hardware's widening multiply wants it. The high halves
/// are never read, so they are never cleared.
/// </summary>
internal static class Philox
{
    public const int Rounds = 10;
    public const long Multiplier0 = 0xD2511F53, Multiplier1 = 0xCD9E8D57;
    public const long KeyStep0 = 0x9E3779B9, KeyStep1 = 0xBB67AE85;

    /// <summary>The four output words, as word 0 above word 1 and word 2 above word 3.</summary>
    public static (T First, T Second) Generate<T>(T c0, T c1, T c2, T c3, T key0, T key1) where T : struct, ILanes<T>
    {
        for (int round = 1; round < Rounds; round++)
        {
            T product0 = T.MultiplyWords(c0, T.Bits(Multiplier0)), product1 = T.MultiplyWords(c2, T.Bits(Multiplier1));
            c0 = (product1 >>> 32) ^ (c1 ^ key0);
            c2 = (product0 >>> 32) ^ (c3 ^ key1);
            c1 = product1;
            c3 = product0;
            key0 = T.AddBits(key0, T.Bits(KeyStep0));
            key1 = T.AddBits(key1, T.Bits(KeyStep1));
        }

        // In the last round each product already holds both of its words in place.
        return (T.MultiplyWords(c2, T.Bits(Multiplier1)) ^ ((c1 ^ key0) << 32),
            T.MultiplyWords(c0, T.Bits(Multiplier0)) ^ ((c3 ^ key1) << 32));
    }
}
