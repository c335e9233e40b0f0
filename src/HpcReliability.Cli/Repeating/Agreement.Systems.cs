namespace HpcReliability.Cli.Repeating;

internal sealed partial class Agreement
{
    private static readonly string[] SampledOfMode = ["pf", "m", "a"];

    private void CompareSystem(ValuePair system)
    {
        CompareAnswer(system);
        found.Equal(system["kind"]);
        Array.ForEach(system["over_time"].Items(), CompareStep);
        ValuePair[] modes = system["modes"].Items();
        Array.ForEach(modes, CompareMode);
        found.Close(system["correlations"], 0, OfPoint);

        // The bounds are made of the modes' best values. They state no error, so they can agree only where those do.
        if (HaveSame("pf"))
        {
            found.Close(system["bounds"]["simple"], OfPoint);
            found.Close(system["bounds"]["ditlevsen"], OfIntegral);
        }

        (string[] savedCodes, string[] repeatedCodes) = system["warnings"].Codes();
        if (HaveSame("pf_form") && !savedCodes.Concat(repeatedCodes).Contains(WarningCodes.FirstOrderRough))
        {
            found.Close(system["pf_first_order"], OfIntegral);
        }

        ValuePair ordering = system["ordering"];
        found.Equal(ordering["applies"]);
        found.Equal(ordering["load"]);
        found.Close(ordering["pf"], OfPoint);
        found.Close(ordering["sum_a"], OfPoint);

        bool HaveSame(string key) => Array.TrueForAll(modes, mode => Tolerances.AreClose(mode[key], OfBeta, 0));
    }

    private void CompareMode(ValuePair mode)
    {
        found.Equal(mode["name"]);
        found.Close(mode["beta"], 0, model.HasEvidence ? OfPoint : OfBeta);

        // A mode with several design points has their union here, and another search may find more of them.
        bool isUnion = mode["beta"].RepeatedNumber is { } nearest
            && mode["pf_form"].RepeatedNumber > Reliability.PfOf(nearest) * (1 + OfInput);
        if (mode["beta"].SavedNumber is { } beta && !(isUnion && mode["pf_form"].SavedNumber > Reliability.PfOf(beta)))
        {
            saved.Is(mode["pf_form"], Reliability.PfOf(beta), "beta");
        }

        switch (mode["pf_source"].SavedText)
        {
            case "form":
                saved.Is(mode["pf"], mode["pf_form"].SavedNumber, "pf_form");
                break;
            case "sampling":
                saved.Is(mode["pf"], mode["pf_sampled"].SavedNumber, "pf_sampled");
                break;
            case "quadrature":
                found.Close(mode["pf"], OfPoint);
                break;
            default:
                saved.Is(mode["pf"], null, "pf_source");
                break;
        }

        // A mode that adds next to nothing has these only to the quadrature's absolute error.
        found.Close(mode["a"], OfPoint, OfInput);
        found.Close(mode["m"], OfPoint, OfInput * mode["pf"].RepeatedNumber ?? 0);
        foreach (string name in SampledOfMode)
        {
            saved.Within(mode[$"{name}_sampled"], mode[$"{name}_ci95"]);
            found.Sampled(mode[$"{name}_sampled"], mode[$"{name}_ci95"], inLogs: name != "a");
        }
    }
}
