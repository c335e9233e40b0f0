using HpcReliability.Modeling;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>Cuts a system's failure into disjoint intersections, by deciding one mode after another.</summary>
internal static class DisjointParts
{
    private const int Fails = -1, Holds = -2;

    // Branches that end safe give no part, so the decisions need a limit of their own.
    private const long DecisionsPerPart = 8;

    /// <summary>
    /// For each part and mode: 1 if the mode fails there, -1 if it holds, 0 if it is free. Null beyond the limit.
    /// </summary>
    public static List<int[]>? Of(FailureLogic logic, double[] betas, int limit)
    {
        List<int[]> parts = [], pending = [new int[betas.Length]];
        for (long budget = DecisionsPerPart * (limit + betas.Length); pending.Count > 0; budget--)
        {
            if (parts.Count > limit || budget == 0)
            {
                return null;
            }

            int[] sides = pending[^1];
            pending.RemoveAt(pending.Count - 1);
            int mode = Next(logic, betas, sides);
            if (mode == Fails)
            {
                parts.Add(sides);
            }
            else if (mode != Holds)
            {
                int[] failed = [.. sides];
                (failed[mode], sides[mode]) = (1, -1);
                pending.Add(sides);
                pending.Add(failed);
            }
        }

        return parts.Count > limit ? null : parts;
    }

    // Fails or Holds if the modes decided so far settle this part, and otherwise its likeliest open mode.
    private static int Next(FailureLogic logic, double[] betas, int[] sides)
    {
        if (logic.Mode is >= 0 and int mode)
        {
            int side = double.IsInfinity(betas[mode]) ? -Math.Sign(betas[mode]) : sides[mode];
            return side == 0 ? mode : side > 0 ? Fails : Holds;
        }

        int next = logic.NeedsAll ? Fails : Holds;
        foreach (FailureLogic part in logic.Parts)
        {
            int inner = Next(part, betas, sides);
            if (inner == (logic.NeedsAll ? Holds : Fails))
            {
                return inner;
            }

            next = inner >= 0 && (next < 0 || (!logic.NeedsAll && betas[inner] < betas[next])) ? inner : next;
        }

        return next;
    }
}
