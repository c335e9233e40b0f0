using HpcReliability.Distributions;

namespace HpcReliability.Cli.Output;

/// <summary>How much one variable matters to failure.</summary>
/// <param name="Index">Its place in the model.</param>
/// <param name="Share">Its part of the scatter that leads to failure; the shares sum to 1.</param>
internal sealed record Influence(int Index, double Share)
{
    /// <summary>Alpha squared, averaged over the design points by their first-order probabilities; largest first.</summary>
    public static List<Influence> Of(FormResult? form)
    {
        if (form is not { Converged: true })
        {
            return [];
        }

        double[] shares = new double[form.DesignPoints[0].Alpha.Count];
        double nearest = StandardNormal.LogCdf(-Math.Abs(form.DesignPoints[0].Beta));
        foreach (DesignPoint point in form.DesignPoints)
        {
            double weight = Math.Exp(StandardNormal.LogCdf(-Math.Abs(point.Beta)) - nearest);
            for (int i = 0; i < shares.Length; i++)
            {
                shares[i] += weight * point.Alpha[i] * point.Alpha[i];
            }
        }

        return Ranked(shares);
    }

    private static List<Influence> Ranked(double[] weights)
    {
        double total = weights.Sum();
        var ranked = new List<Influence>();
        for (int i = 0; i < weights.Length && total > 0; i++)
        {
            // Rounded, so that variables which are alike keep the model's order.
            ranked.Add(new Influence(i, Math.Round(weights[i] / total, 7)));
        }

        ranked.Sort((a, b) => a.Share == b.Share ? a.Index - b.Index : b.Share.CompareTo(a.Share));
        return ranked;
    }
}
