using HpcReliability.Approximations;
using HpcReliability.Jobs;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Updating;

/// <summary>Linearises each of a system's modes where it is likeliest to fail together with the evidence.</summary>
internal sealed class ModeForms(Budget budget, Conditioning conditioning, FormResult ofEvidence)
{
    // Of the multinormal integrals, of which there is one for each mode or step: a few milliseconds.
    private const double Tolerance = 1e-3, ToleranceOfFirst = 1e-2;

    private readonly ConditionalForm firstOrder = new(budget, conditioning, ofEvidence);
    private readonly HashSet<int> failures = [.. conditioning.Fails.Modes()];
    private readonly Dictionary<int, LinearRegion?> regions = [];
    private FormResult? latest;

    /// <summary>The first-order probability of an event given the evidence, and its relative error.</summary>
    /// <param name="fails">The event.</param>
    /// <param name="mode">One of its modes, at whose design point the evidence is linearised.</param>
    public (double Pf, double Error)? PfOf(FailureLogic fails, int mode) => fails.Mode < 0 && fails.Parts is []
        ? (fails.IsAlways ? 1 : 0, 0)
        : RegionOf(mode) is { } region
            ? firstOrder.PfOf(region, fails, each => PlaneOf(each, region), Tolerance)
            : null;

    /// <summary>The same for the event that one mode fails and a series of others holds.</summary>
    public (double Pf, double Error)? PfOfFirst(int mode, FailureLogic series)
    {
        // Numbers beyond the model's own stand for the safe sides.
        int count = conditioning.Model.LimitStateNames.Count;
        FailureLogic first = series.Modes().Aggregate(
            conditioning.Knowing(FailureLogic.Of(mode)), (all, each) => all.And(FailureLogic.Of(count + each)));
        return RegionOf(mode) is { } region
            ? firstOrder.PfOf(
                region, first, each => each < count ? PlaneOf(each, region) : PlaneOf(each - count, region)?.Reversed,
                ToleranceOfFirst)
            : null;
    }

    private Tangent? PlaneOf(int mode, LinearRegion near) =>
        (failures.Contains(mode) ? RegionOf(mode) : near)?.PlaneOf(mode);

    private LinearRegion? RegionOf(int mode)
    {
        if (!regions.TryGetValue(mode, out LinearRegion? region) && !budget.MustStop)
        {
            // A neighbour's design point is a good start, and spares a large model the wide search.
            FormResult form = Form.Follow(budget, conditioning.Region(FailureLogic.Of(mode)), latest);
            latest = form.Converged ? form : latest;
            regions[mode] = region = LinearRegion.Of(budget, conditioning.Model, form);
        }

        return region;
    }
}
