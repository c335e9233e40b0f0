namespace HpcReliability.Sampling;

/// <summary>A sampling density in standard normal space: a mixture of normal components.</summary>
internal sealed class Mixture;
