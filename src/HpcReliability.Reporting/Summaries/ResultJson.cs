using System.Text.Json;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>The keys that several commands' results have in common. Each writes into the open object.</summary>
internal static class ResultJson
{
    /// <summary>
    /// Writes method, pf, beta, cov, ci95, samples, failures and undefined; all null without an estimate.
    /// </summary>
    public static void EstimateKeys(this Utf8JsonWriter json, Estimate? estimate) =>
        json.AnswerKeys(estimate?.Method, estimate?.Pf, estimate?.Beta, estimate);

    /// <summary>The keys of <see cref="EstimateKeys"/>, for a method that may not sample.</summary>
    public static void AnswerKeys(
        this Utf8JsonWriter json, Method? method, double? pf, double? beta, Estimate? estimate)
    {
        json.WriteString("method", method is null ? null : Names.Of(method.Value));
        json.Number("pf", pf);
        json.Number("beta", beta);
        json.Number("cov", estimate?.Cov);
        json.Pair("ci95", estimate?.Ci95);
        json.Count("samples", estimate?.Samples);
        json.Count("failures", estimate?.Failures);
        json.Count("undefined", estimate?.Undefined);
    }

    public static void Form(this Utf8JsonWriter json, IReadOnlyList<string> names, FormResult? result) =>
        json.Object("form", result, form =>
        {
            json.WriteBoolean("converged", form.Converged);
            json.Number("beta", form.Beta);
            json.Number("pf", form.Pf);
            json.Number("pf_all_points", form.PfAllPoints);
            json.WriteNumber("unlisted_points", form.PointCount - form.DesignPoints.Count);
            json.Objects("design_points", form.DesignPoints, point =>
            {
                json.Number("beta", point.Beta);
                json.ByVariable("u", names, point.U);
                json.ByVariable("x", names, point.X);
                json.ByVariable("alpha", names, point.Alpha);
                json.WriteBoolean("corner", point.IsCorner);
                json.Texts("limit_states", point.LimitStates);
            });
        });

    public static void Sorm(this Utf8JsonWriter json, SormResult? result) => json.Object("sorm", result, sorm =>
    {
        json.Number("breitung", sorm.Breitung);
        json.Number("hohenbichler", sorm.Hohenbichler);
        json.Number("tvedt", sorm.Tvedt);
        json.Number("pf_all_points", sorm.PfAllPoints);
        json.Numbers("curvatures", sorm.Curvatures);
    });

    public static void Proof(this Utf8JsonWriter json, Proof? result) => json.Object("proof", result, proof =>
    {
        json.Pair("pf_bounds", proof.PfBounds);
        json.Number("beta_lower", proof.BetaLower);
        json.WriteBoolean("covered", proof.Covered);
    });

    public static void ModeShares(this Utf8JsonWriter json, IReadOnlyList<ModeShare> shares)
    {
        if (shares.Count == 0)
        {
            json.WriteNull("mode_shares");
            return;
        }

        json.Objects("mode_shares", shares, mode =>
        {
            json.WriteString("name", mode.Name);
            json.Number("share", mode.Share);
            json.Number("standard_error", mode.StandardError);
        });
    }

    public static void Warnings(this Utf8JsonWriter json, IEnumerable<Warning> warnings) =>
        json.Objects("warnings", warnings, warning =>
        {
            json.WriteString("code", warning.Code);
            json.WriteString("message", warning.Message);
        });
}
