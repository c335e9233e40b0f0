namespace HpcReliability.Kernels;

/// <summary>What one sample adds to the sums of a run, and where each sum stands among them.</summary>
internal static class Tally
{
    public const int Failures = 0, Undefined = 1, Weights = 2, Squares = 3, FourthPowers = 4, UndefinedWeights = 5;

    /// <summary>Each further event has two sums from here on: weights, then their squares.</summary>
    public const int FirstEvent = 6;

    /// <summary>
    /// The weight if the sample fails, else 0. A choice and no product, since a safe sample's may be infinite.
    /// </summary>
    public static T IfFails<T>(T g, T weight, bool undefinedFails) where T : struct, ILanes<T> =>
        undefinedFails ? T.IfLess(0.0, g, 0.0, weight) : T.IfLessOrEqual(g, 0.0, weight, 0.0);

    public static T IfUndefined<T>(T g, T weight) where T : struct, ILanes<T> => T.IfEqual(g, g, 0.0, weight);
}
