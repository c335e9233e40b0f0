using HpcReliability.Approximations;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// FORM and SORM in a few calls. The search runs on the surrogate, which then learns true calls at the design points
/// and around the nearest, until they stay where they are. Two last calls show that g changes its sign there.
/// </summary>
internal sealed class SurrogateForm(TrueModel truth, Surrogate surrogate)
{
    private const int MostRounds = 5, MostPoints = 8;

    // In standard deviations: the step to the calls around a point, and how far the point may be from their centre.
    private const double Step = 0.4, Centred = 0.3;

    // A design point has settled if it lies this near to a call, and beta has changed by less than the second.
    private const double Called = 0.1, SameBeta = 1e-3;

    // The surface must pass within this distance of the nearest design point.
    private const double Bracket = 0.02;

    // In operations of the graph: some seconds. A ring of design points takes that, and never settles.
    private const double MostWork = 2e8;

    private double work;

    // The calls of one round that settles at once.
    private int FewestCalls => 2 * surrogate.Directions.Count + 4;

    /// <param name="starts">Points near which the surrogate fails.</param>
    /// <param name="reserve">The calls to leave.</param>
    public (FormResult Form, SormResult Sorm) Solve(IEnumerable<double[]> starts, long reserve)
    {
        (CompiledModel model, FormResult form) = Search([.. starts]);
        (double[]? centre, bool isSettled) = (null, false);
        for (int round = 0; round < MostRounds && form.Converged && !isSettled; round++)
        {
            if (truth.Left - reserve < FewestCalls || (round > 0 && work > MostWork))
            {
                break;
            }

            List<double[]> points = [.. form.DesignPoints.Take(MostPoints).Select(Own)];
            double[] nearest = points[0];
            points.RemoveAll(u => u != nearest && IsCalled(u));
            if (centre is null || Vectors.Distance(centre, nearest) > Centred)
            {
                points.AddRange(Around(centre = nearest));
            }

            surrogate.Learn(truth.At(points));
            double before = form.Beta!.Value;
            (model, form) = Search([.. form.DesignPoints.Take(MostPoints).Select(Own)]);
            isSettled = Math.Abs(before - form.Beta ?? 0) < SameBeta
                && form.DesignPoints.Take(MostPoints).Select(Own).All(IsCalled);
        }

        List<DesignPoint> confirmed = [.. form.DesignPoints.Where((point, k) => k == 0 || IsCalled(Own(point)))];
        return confirmed is [var first, ..] && (Crosses(first) ?? isSettled)
            ? (Only(confirmed, form), Sorm.Of(truth.FreeBudget, model, form))
            : (new FormResult(), new SormResult());
    }

    private FormResult Only(List<DesignPoint> points, FormResult form) => form with
    {
        DesignPoints = points,
        PfAllPoints = points.Count == 1 ? null : Form.PfOfAll(
            truth.FreeBudget, [.. points.Select(point => new HalfSpace(point.Beta, SparseVector.Of(point.Alpha)))],
            form.Beta < 0 ? -1 : 1),
    };

    private (CompiledModel Model, FormResult Form) Search(double[][] hints)
    {
        (CompiledModel model, Budget budget) = (surrogate.AsModel(), truth.FreeBudget);
        FormResult form = truth.IsStopped ? new FormResult() : Form.Solve(budget, model, hints);
        work += (double)budget.Calls * model.Graph.Count;
        return (model, form);
    }

    private IEnumerable<double[]> Around(double[] centre) =>
        surrogate.Directions.SelectMany(_ => (double[])[Step, -Step], (axis, by) => Vectors.Along(centre, by, axis));

    private bool IsCalled(double[] u) => surrogate.Known.Any(call => Vectors.Distance(call.U, u) <= Called);

    // Null at a corner or a thin band, where the ray from the origin only touches the region.
    private bool? Crosses(DesignPoint point)
    {
        double[] u = Own(point), alpha = [.. point.Alpha], beyond = Vectors.Along(u, Bracket, alpha);
        return surrogate.Fails(beyond)
            ? truth.At([Vectors.Along(u, -Bracket, alpha), beyond]) is [{ Fails: false }, { Fails: true }]
            : null;
    }

    private static double[] Own(DesignPoint point) => [.. point.U];
}
