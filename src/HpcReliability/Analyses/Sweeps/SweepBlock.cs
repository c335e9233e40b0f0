namespace HpcReliability.Analyses.Sweeps;

/// <summary>A block of a <see cref="SweepGrid"/>, with all that is needed to analyse it.</summary>
/// <param name="First">Its first point.</param>
/// <param name="End">The point after its last.</param>
/// <param name="Form">The search at its first point, if there was one and it could be made.</param>
/// <param name="CallsOfForm">What that search took. They count when the point is analysed.</param>
internal sealed record SweepBlock(int First, int End, FormResult? Form, long CallsOfForm);
