using System.Text.Json;
using HpcReliability.Numerics;

namespace HpcReliability.Cli.Repeating;

internal sealed partial class Agreement
{
    // A value that follows from the solution is taken to vary at most as its fourth power, as a section's inertia does.
    private const double SteepestPower = 4;

    private static readonly string[] LinearValues =
    [
        "beta", "separation", "load_separation", "resistance_separation", "partial_factors", "design_values",
        "characteristic_values", "characteristic_factors",
    ];

    private void CompareDesign(ValuePair design, Func<string, double, JsonElement> verifyAt)
    {
        ValuePair solved = design["solved"], value = solved["value"], linear = design["linear"];
        found.Equal(solved["name"]);
        found.Equal(solved["target_beta"]);
        found.Equal(solved["basis"]);
        CompareLinear(linear["as_given"], OfBeta);
        found.Close(linear["as_given"]["margin"], OfBeta);
        if (value is not { SavedNumber: { } solution, RepeatedNumber: { } newSolution })
        {
            found.Require(value.SavedNumber is null && !WasOk(design), value);
            return;
        }

        string name = solved["name"].RepeatedText!;
        if (TryWith(name, solution) is not { } designed)
        {
            found.RequireOfSaved(false, value, "the model is not valid there");
            return;
        }

        if (solved["basis"].RepeatedText == "sampled")
        {
            // The solution has no stated error, but beta there has. So the saved solution itself is verified.
            RequireTargetMet(design, solved["target_beta"].RepeatedNumber!.Value);
            CompareAnswer(solution == newSolution ? design : design with { Repeated = verifyAt(name, solution) });
        }
        else
        {
            // A solution near zero is judged by the size of the value that the search set out from.
            found.Close(value, OfBeta, OfInput * Math.Abs(model.ValueOf(name) ?? 0));
            CompareAnswer(design);
        }

        double shift = solution == newSolution ? 0 : SteepestPower * Math.Abs(solution / newSolution - 1);
        CompareLinear(linear["at_solution"], OfBeta + shift);
        if (design["form"]["beta"].SavedNumber is not null)
        {
            found.Close(design["characteristic_values"], OfBeta + shift);
            CheckFactors(design, designed);
        }
    }

    /// <summary>Sampled factors have no stated error, but the betas that they lead to have.</summary>
    private void CompareCalibration(ValuePair calibration)
    {
        ValuePair solved = calibration["solved"];
        found.Equal(solved["target_beta"]);
        found.Equal(solved["basis"]);
        bool isSampled = solved["basis"].RepeatedText == "sampled";
        found.Close(solved["values"], isSampled ? OfIntegral : OfBeta);
        foreach (ValuePair situation in calibration["situations"].Items())
        {
            found.Close(situation["values"], OfInput);
            CompareStatus(situation);
            if (isSampled)
            {
                saved.Estimate(situation, WasOk(situation));
                found.SampledPf(situation["pf"], situation["ci95"]);
            }
            else
            {
                CompareAnswer(situation);
            }
        }
    }

    private Model? TryWith(string name, double value)
    {
        try
        {
            return model.With(name, value);
        }
        catch (ModelException)
        {
            return null;
        }
    }

    private void RequireTargetMet(ValuePair design, double target)
    {
        if (WasOk(design) && design["beta"].SavedNumber is { } beta && design["cov"].SavedNumber is { } cov)
        {
            double error = cov * Math.Exp(StandardNormal.LogCdf(-beta) - StandardNormal.LogDensity(beta));
            found.Sampled(design["beta"], beta - target, SampledValue.Quantile95 * error);
        }
    }

    private void CompareLinear(ValuePair linear, double relative) =>
        Array.ForEach(LinearValues, key => found.Close(linear[key], relative));

    // The factors follow from the nearest design point, which has been compared.
    private void CheckFactors(ValuePair design, Model designed)
    {
        ValuePair point = design["form"]["design_points"][0]["x"];
        foreach (Variable variable in designed.Variables)
        {
            string name = variable.Name;
            double? x = point[name].SavedNumber;
            saved.Is(design["design_values"][name], x, "the design point");
            CheckFactor(design["partial_factors"][name], x / variable.Distribution.Mean);
            CheckFactor(design["characteristic_factors"][name], x / design["characteristic_values"][name].SavedNumber);
        }

        // There is no factor on a value of zero.
        void CheckFactor(ValuePair factor, double? expected)
        {
            if (factor.SavedNumber is not null || factor.RepeatedNumber is not null)
            {
                saved.Is(factor, expected, "the design value");
            }
        }
    }
}
