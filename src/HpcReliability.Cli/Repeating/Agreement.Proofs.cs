namespace HpcReliability.Cli.Repeating;

internal sealed partial class Agreement
{
    /// <summary>Another version may prove more or less, but two true statements cannot exclude each other.</summary>
    private void CompareProof(ValuePair answer)
    {
        ValuePair bounds = answer["proof"]["pf_bounds"], lower = bounds[0], upper = bounds[1];
        found.RequireOfSaved(!(lower.SavedNumber > upper.SavedNumber), lower, "above the upper bound");
        found.Require(!(lower.SavedNumber > upper.RepeatedNumber), lower);
        found.Require(!(upper.SavedNumber < lower.RepeatedNumber), upper);

        ValuePair distance = answer["proof"]["beta_lower"];
        double? nearest = answer["form"]["beta"].RepeatedNumber;
        found.Require(!(nearest > 0 && distance.SavedNumber > nearest + OfPoint), distance);
    }

    private void CompareModeShares(ValuePair shares)
    {
        ValuePair[] items = shares.Items();
        ILookup<string?, ValuePair> repeated = items.ToLookup(item => item["name"].RepeatedText);
        foreach (ValuePair item in shares.SavedItems())
        {
            // Modes that are alike come in any order.
            ValuePair mode = item with { Repeated = repeated[item["name"].SavedText].FirstOrDefault().Repeated };
            ValuePair share = mode["share"], error = mode["standard_error"];
            if (share.SavedNumber - share.RepeatedNumber is { } distance)
            {
                double combined = double.Hypot(error.SavedNumber ?? 0, error.RepeatedNumber ?? 0);
                found.Sampled(share, distance, SampledValue.Quantile95 * combined);
            }
        }
    }
}
