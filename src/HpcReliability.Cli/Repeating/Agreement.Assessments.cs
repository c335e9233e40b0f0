using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

internal sealed partial class Agreement
{
    private void CompareEvidence(ValuePair answer)
    {
        ValuePair prior = answer["prior"], evidence = answer["evidence"];
        if (WasOk(prior))
        {
            found.Close(prior["form"]["beta"], 0, OfBeta);
            CompareEstimate(prior);
        }

        CompareEstimate(evidence["probability"]);
        CompareEstimate(evidence["joint"]);
        foreach (ValuePair variable in evidence["variables"].SavedItems())
        {
            ValuePair mean = variable["mean"], error = variable["standard_error"];
            if (mean.SavedNumber - mean.RepeatedNumber is { } distance)
            {
                double combined = double.Hypot(error.SavedNumber ?? 0, error.RepeatedNumber ?? 0);
                found.Sampled(mean, distance, SampledValue.Quantile95 * combined);
            }
        }
    }

    private void CompareEstimate(ValuePair estimate)
    {
        saved.Estimate(estimate, isOk: false);
        found.SampledPf(estimate["pf"], estimate["ci95"]);
    }

    private void CompareTarget(ValuePair target)
    {
        found.Close(target["beta"], OfInput);
        CompareVerdict(target["met"]);
    }

    // Other samples may leave it undecided, or decide it.
    private void CompareVerdict(ValuePair met) => found.Require(
        (met.Saved.ValueKind, met.Repeated.ValueKind)
            is not ((JsonValueKind.True, JsonValueKind.False) or (JsonValueKind.False, JsonValueKind.True)),
        met);

    private void CompareStep(ValuePair step)
    {
        found.Equal(step["index"]);
        found.SampledPf(step["prior"]["pf"], step["prior"]["ci95"]);
        foreach (string kind in (string[])["", "_annual"])
        {
            ValuePair pf = step[$"pf{kind}"], interval = step[$"ci95{kind}"];
            if (step[$"beta{kind}"].SavedNumber is { } beta)
            {
                saved.Is(pf, Reliability.PfOf(beta), "beta");
            }

            saved.Within(pf, interval);
            found.SampledPf(pf, interval);
            CompareVerdict(step[$"met{kind}"]);
        }
    }
}
