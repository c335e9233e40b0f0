using HpcReliability.Execution;
using HpcReliability.Reporting.Sections;

namespace HpcReliability.Tests.Reporting.Sections;

public class PlaneTests
{
    [Fact]
    public void ThePlaneThatMattersHoldsTheStrongestCurvature()
    {
        Model model = Model.Parse("""
            variables."x[1..4]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "3 - x[1] + 0.02 * x[2]^2 + 0.3 * x[3]^2 + 0.1 * x[4]^2"
            """);
        using var context = new RunContext();
        (Plane plane, _) = Plane.ThatMatters(
            context, model.Compiled, Reliability.Run(model, Method.Form).Form!.DesignPoints, [0, 1], _ => "");
        Assert.Equal(1, plane.First[0], 1e-6);
        Assert.Equal(1, Math.Abs(plane.Second[2]), 1e-6);
    }
}
