using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Proofs;

/// <summary>
/// A ball around the origin in which g is proved to be a positive number: the distance to a <see cref="Cover"/> of all
/// points that fail or are NaN. The radius holds whenever the work is broken off.
/// </summary>
internal sealed class SafeBall
{
    /// <summary>
    /// With more inputs, most samples lie further out than any design point that sampling could reach.
    /// </summary>
    public const int MostInputs = 12;

    // About a fifth of a second, and 30 MB.
    private const double MostWork = 2e7;

    // Few balls reach further than the tail. A step that is broken off gains nothing, so steps are short.
    private const double Tail = 4, LongestStep = 1.0 / 32, Tolerance = 0.004;

    private static readonly ConditionalWeakTable<CompiledModel, SafeBall> Known = [];

    private readonly Lock turn = new();
    private Cover? cover;

    private SafeBall(CompiledModel model)
    {
        var whole = new Cover(model, Tail, UndefinedSamples.Fails);
        Inputs = whole.Inputs;
        cover = Inputs.Length is > 0 and <= MostInputs ? whole : null;
    }

    /// <summary>The coordinates that g depends on. The ball lies in their space.</summary>
    public int[] Inputs { get; }

    public double Radius { get; private set; }

    /// <summary>The one ball of a model, which keeps what earlier runs have proved.</summary>
    public static SafeBall Of(CompiledModel model) => Known.GetValue(model, key => new SafeBall(key));

    /// <summary>Goes on until <see cref="Cover.Work"/> reaches so much in all, or the radius is large enough.</summary>
    public void Grow(double workInAll, double enoughRadius)
    {
        lock (turn)
        {
            if (cover is not null)
            {
                cover.Approach(new Budget(), Math.Min(workInAll, MostWork), enoughRadius, Tolerance, LongestStep);
                Radius = cover.BetaLower;
                cover = cover.Work < MostWork ? cover : null;
            }
        }
    }
}
