using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Says in a line why FORM is far off.</summary>
internal static class Diagnosis
{
    private static readonly double FarOff = Math.Log(1.2);

    public static string? Of(FormResult form, SormResult sorm, Estimate estimate)
    {
        if (form.Pf is not (> 0 and var first) || estimate is not { Pf: { } pf, Cov: { } cov })
        {
            return null;
        }

        double error = Math.Log(pf / first);
        if (Math.Abs(error) < FarOff + 2 * cov)
        {
            return null;
        }

        double ofPoints = Math.Log((form.PfAllPoints ?? first) / first), rest = error - ofPoints;
        string several = $"Several design points: FORM counts only the nearest of {form.PointCount}";
        if (Math.Abs(rest) < Math.Max(Math.Abs(error) / 3, 2 * cov))
        {
            return several + ".";
        }

        string shape = Shape(form, sorm, first, rest);
        return Math.Abs(ofPoints) > FarOff ? $"{several}. {shape}" : shape;
    }

    private static string Shape(FormResult form, SormResult sorm, double first, double error)
    {
        if (form.DesignPoints[0].IsCorner)
        {
            return "A corner: surfaces meet or g jumps at the design point, "
                + "and FORM's single plane cannot follow that.";
        }

        if (form.Beta < 0 && error < 0)
        {
            return "Curvature: the origin fails, but the surface closes around it, "
                + "so most of FORM's half-space is safe.";
        }

        double? second = sorm.Hohenbichler ?? sorm.Breitung;
        bool isCurved = second is { } value ? Math.Log(value / first) / error > 0.5 : sorm.Curvatures.Count > 0;
        return (isCurved, error > 0) switch
        {
            (true, true) =>
                "Curvature: the failure surface bends towards the origin, so FORM's plane leaves failures out.",
            (true, false) =>
                "Curvature: the failure surface bends away from the origin, so FORM's plane takes in safe points.",
            (false, true) =>
                $"Curvature away from the design point: about {Percent(1 - Math.Exp(-error))} of Pf "
                + "lies in a ridge or region that has no design point of its own.",
            (false, false) =>
                "Curvature away from the design point: the failure region narrows or ends where FORM's plane goes on.",
        };
    }
}
