namespace HpcReliability.Cli.Repeating;

internal sealed partial class Agreement
{
    private void CompareSensitivity(ValuePair analysis)
    {
        bool hasSamePoint = CompareAnswer(analysis) != SharedPoints.None;
        double? beta = analysis["beta"].SavedNumber;
        ValuePair[] variables = analysis["variables"].Items();
        foreach (ValuePair variable in variables)
        {
            found.Equal(variable["name"]);
            CompareOmission(variable["omission"], beta);
            if (hasSamePoint)
            {
                double deviation = DeviationOf(variable["name"].SavedText);
                found.Close(variable["alpha"], 0, OfPoint);
                found.Close(variable["importance"], 0, OfPoint);
                found.Close(variable["omission"]["from_alpha"], OfPoint);
                CompareDerivative(variable["dbeta_dmean"], deviation);
                CompareDerivative(variable["dbeta_dsd"], deviation);
            }
        }

        foreach (ValuePair parameter in analysis["parameters"].Items())
        {
            found.Equal(parameter["name"]);
            found.Close(parameter["value"], OfInput);
            if (hasSamePoint)
            {
                CompareDerivative(parameter["dbeta"], Math.Abs(parameter["value"].RepeatedNumber ?? 0));
            }
        }

        CompareConstants(analysis["constants"], variables, beta);
    }

    // One near zero is judged by what it does to beta over a typical change.
    private void CompareDerivative(ValuePair derivative, double typicalChange) =>
        found.Close(derivative, OfPoint, OfBeta / (typicalChange > 0 ? typicalChange : 1));

    private void CompareOmission(ValuePair omission, double? fullBeta)
    {
        if (omission["form"].SavedNumber is not null)
        {
            found.Close(omission["form"], OfPoint);
        }

        CheckFactor(omission, omission["sampled"], fullBeta);
        found.Sampled(omission["sampled"], omission["ci95"]);
    }

    // Near the limit of 3%, sampling error decides which variables are listed.
    private void CompareConstants(ValuePair constants, ValuePair[] variables, double? fullBeta)
    {
        CheckFactor(constants, constants["factor"], fullBeta);
        if (constants["names"].IsEqual)
        {
            found.Sampled(constants["factor"], constants["ci95"]);
        }

        var factors = variables.ToLookup(each => each["name"].SavedText, each => each["omission"]["sampled"]);
        foreach (ValuePair name in constants["names"].SavedItems())
        {
            bool isSmall = factors[name.SavedText].Any(
                factor => Math.Abs(factor.SavedNumber - 1 ?? 0) <= Simplification.Tolerance);
            found.RequireOfSaved(isSmall, name, "its omission factor is too large");
        }
    }

    private void CheckFactor(ValuePair fixedRun, ValuePair factor, double? fullBeta)
    {
        saved.BetaAndPf(fixedRun);
        saved.Within(factor, fixedRun["ci95"]);
        if (factor.SavedNumber is not null && fixedRun["beta"].SavedNumber is { } beta)
        {
            saved.Is(factor, beta / fullBeta, "the two betas");
        }
    }
}
