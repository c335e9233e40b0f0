namespace HpcReliability.Sampling;

/// <summary>How hard a search tries.</summary>
/// <param name="Attempt">1, or 2 or 4 for a further one, which works that much harder on its own streams.</param>
/// <param name="Part">Below 1 where many branches share the work.</param>
internal readonly record struct Effort(int Attempt, double Part = 1)
{
    public double Scale => Attempt * Part;
}
