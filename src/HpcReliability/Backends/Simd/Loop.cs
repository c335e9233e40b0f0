namespace HpcReliability.Backends.Simd;

/// <summary>
/// A short loop over the samples of a block. Its arguments are 64-bit patterns: constants, and the places of rows
/// as byte offsets into <paramref name="work"/>. It may run past <paramref name="count"/> to a multiple of
/// <see cref="LoopEmitter.MostSamplesInPass"/>.
/// </summary>
internal unsafe delegate void Loop(byte* work, long* arguments, nint count);
