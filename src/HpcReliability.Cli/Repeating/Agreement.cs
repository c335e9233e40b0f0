using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>
/// Decides whether a result of another version contradicts its repeat. That version may have sampled, searched and
/// checked in other ways, so only the claims about the model are compared: each within its stated error, or else
/// within a tolerance. How they were reached (method, counts, check, further design points) may differ.
/// </summary>
internal sealed partial class Agreement
{
    private const double OfBeta = Tolerances.OfBeta, OfPoint = Tolerances.OfPoint;
    private const double OfIntegral = Tolerances.OfIntegral, OfInput = Tolerances.OfInput;

    private readonly Tolerances found = new();
    private readonly Consistency saved;
    private readonly Model model;
    private readonly Dictionary<string, double> deviations;

    private Agreement(ValuePair run, Model model)
    {
        (saved, this.model) = (new Consistency(run, found), model);
        deviations = model.Variables.ToDictionary(each => each.Name, each => each.Distribution.StandardDeviation);
    }

    /// <summary>The design points that both searches found. Only what follows from those must agree.</summary>
    private enum SharedPoints
    {
        None,
        Nearest,
        All,
    }

    /// <param name="result">The whole of both.</param>
    /// <param name="model">Their model.</param>
    /// <param name="verifyAt">Verifies the model with another value for a name, and gives the JSON.</param>
    public static List<Difference> Contradictions(
        ValuePair result, Model model, Func<string, double, JsonElement> verifyAt)
    {
        var agreement = new Agreement(result["run"], model);
        agreement.Compare(result, verifyAt);
        return [.. agreement.found.Contradictions];
    }

    private static bool WasOk(ValuePair result) => result["status"].SavedText == "ok";

    private static bool IsSamePoint(ValuePair point) =>
        point["u"].BothAre(JsonValueKind.Object)
        && point["u"].Members().All(u => Tolerances.AreClose(u.Value, 0, OfPoint));

    // Of several points at one distance, such as those of a ring, a search may put any first.
    private static bool HasTie(ValuePair points) =>
        Math.Abs(points[1]["beta"].SavedNumber - points[0]["beta"].SavedNumber ?? double.NaN) <= OfBeta
        || Math.Abs(points[1]["beta"].RepeatedNumber - points[0]["beta"].RepeatedNumber ?? double.NaN) <= OfBeta;

    private void Compare(ValuePair result, Func<string, double, JsonElement> verifyAt)
    {
        found.Equal(result["title"]);
        CompareStatus(result);
        switch (result["command"].SavedText)
        {
            case "system":
                CompareSystem(result);
                break;
            case "sensitivity":
                CompareSensitivity(result);
                break;
            case "design" when result["situations"].BothAre(JsonValueKind.Array):
                CompareCalibration(result);
                break;
            case "design":
                CompareDesign(result, verifyAt);
                break;
            case "sweep":
                CompareSweep(result);
                break;
            case "run":
                found.Equal(result["method"]);
                CompareWithImportance(result);
                break;
            default:
                CompareWithImportance(result);
                break;
        }
    }

    // A version may resolve an old doubt. If it raises a new one, the old "ok" no longer stands.
    private void CompareStatus(ValuePair result)
    {
        saved.Status(result);
        found.Require(!WasOk(result) || result["status"].IsEqual, result["status"]);
    }

    private void CompareWithImportance(ValuePair result)
    {
        saved.Shares(result["importance"]);
        CompareModeShares(result["mode_shares"]);

        // That version ranked correlated variables by u, which depends on their order.
        bool isSameMeasure = model.Copula.IsIndependent || result["run"]["version"].SavedText != "0.1.0";
        if (CompareAnswer(result) == SharedPoints.All && isSameMeasure)
        {
            found.Close(result["importance"], 0, OfPoint);
        }
    }

    /// <summary>Compares the keys from method to diagnosis.</summary>
    private SharedPoints CompareAnswer(ValuePair answer)
    {
        saved.Estimate(answer, WasOk(answer));
        saved.Estimate(answer["check"], isOk: false);
        CompareProof(answer);
        CompareEvidence(answer);
        CompareTarget(answer["target"]);
        SharedPoints shared = CompareForm(answer["form"], WasOk(answer));
        if (shared != SharedPoints.None)
        {
            CompareSorm(answer["sorm"]);
        }

        found.Require(!WasOk(answer) || answer["samples"].IsGivenByBothOrNeither, answer["samples"]);
        if (answer["samples"].SavedNumber is not null)
        {
            found.SampledPf(answer["pf"], answer["ci95"]);
        }
        else if (WasOk(answer) || answer["beta"].SavedNumber is not null)
        {
            found.Close(answer["beta"], 0, answer["method"].SavedText == "sorm" ? OfPoint : OfBeta);
        }

        return shared;
    }

    private SharedPoints CompareForm(ValuePair form, bool wasOk)
    {
        saved.Form(form, model.HasEvidence);
        if (form["beta"].SavedNumber is null)
        {
            // A search may have failed where another succeeds, but then it says so.
            found.Require(form.Saved.ValueKind == JsonValueKind.Object || form.IsEqual || !wasOk, form);
            return SharedPoints.None;
        }

        // Given evidence, beta comes from multinormal integrals.
        found.Close(form["beta"], 0, model.HasEvidence ? OfPoint : OfBeta);
        ValuePair points = form["design_points"], nearest = points[0];
        if (!IsSamePoint(nearest))
        {
            if (!HasTie(points))
            {
                found.Close(nearest["u"], 0, OfPoint);
            }

            return SharedPoints.None;
        }

        foreach ((string name, ValuePair x) in nearest["x"].Members())
        {
            found.Close(x, OfPoint, OfPoint * DeviationOf(name));
        }

        if (!Array.TrueForAll(points.Items(), IsSamePoint))
        {
            return SharedPoints.Nearest;
        }

        found.Close(form["pf_all_points"], OfIntegral);
        return SharedPoints.All;
    }

    private void CompareSorm(ValuePair sorm)
    {
        found.Close(sorm["breitung"], OfPoint);
        found.Close(sorm["hohenbichler"], OfPoint);
        found.Close(sorm["tvedt"], OfPoint);
        found.Close(sorm["curvatures"], OfPoint, OfPoint);
    }

    private void CompareSweep(ValuePair sweep)
    {
        found.Equal(sweep["method"]);
        foreach (ValuePair axis in sweep["axes"].Items())
        {
            found.Equal(axis["name"]);
            found.Close(axis["values"], OfInput);
        }

        foreach (ValuePair point in sweep["points"].Items())
        {
            found.Close(point["values"], OfInput);
            CompareStatus(point);
            CompareAnswer(point);
        }
    }

    /// <summary>A variable's scale, by which a value near zero is judged; 0 if it has none.</summary>
    private double DeviationOf(string? variable) =>
        deviations.GetValueOrDefault(variable ?? "") is var deviation && double.IsFinite(deviation) ? deviation : 0;
}
