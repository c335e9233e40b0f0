using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Distributions;
using HpcReliability.Results;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Sampling.Methods;

/// <summary>Runs one method and words its warning signs.</summary>
internal static class MethodRunner
{
    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="method">The method.</param>
    /// <param name="form">Design points already found, for the methods that need them.</param>
    public static MethodResult Run(RunContext context, Model model, Method method, FormResult? form = null)
    {
        CompiledModel compiled = model.Compiled;
        var findings = new Findings();
        MethodResult result = method switch
        {
            Method.MeanValue => ByMeanValue(context, model, findings),
            Method.Form => ByForm(DesignPoints(), findings),
            Method.Sorm => BySorm(context, compiled, DesignPoints(), findings),
            Method.Crude => BySampling(Mixture.Standard),
            Method.Importance => BySampling(Densities.AroundDesignPoints(DesignPoints())),
            Method.CrossEntropy => BySampling(CrossEntropy.Fit(context, compiled, findings)),
            Method.Line => Sampled(LineSampling.Run(context, compiled, DesignPoints(), findings)),
            Method.Subset => Sampled(SubsetSimulation.Run(context, compiled, findings)),
            _ => throw new ArgumentOutOfRangeException(nameof(method), method, "Not a method."),
        };
        bool usedForm = method is Method.Form or Method.Sorm or Method.Importance or Method.Line;
        return result with
        {
            Method = method,
            Form = usedForm ? form : null,
            Status = findings.Status,
            Warnings = findings.Warnings,
        };

        MethodResult BySampling(Mixture density)
        {
            var job = new SamplingJob(compiled, density, context.Options.Seed, Streams.Estimate);
            SamplingRun run = Sampler.Run(context, job, StopRule.Of(context.Options, compiled));
            Estimate estimate = Estimates.Of(run, method);
            SamplingFindings.Report(findings, context, run, estimate);
            return Sampled(estimate) with { Job = run.Job };
        }

        FormResult DesignPoints()
        {
            form ??= Form.Solve(context, compiled);
            if (!form.Converged)
            {
                findings.Doubt(
                    "form-not-converged",
                    "FORM found no design point: g may never reach 0, or be too rough for gradients. "
                    + "Try verify, which does not depend on FORM.");
            }
            else if (context.MustStop)
            {
                findings.Doubt(
                    "time-limit",
                    "The search for design points was cut short, and may have missed the nearest.");
            }

            return form;
        }
    }

    private static MethodResult ByMeanValue(RunContext context, Model model, Findings findings)
    {
        if (MeanValue.Index(context, model) is { } beta)
        {
            return Approximation(beta, StandardNormal.Cdf(-beta), findings);
        }

        findings.Doubt(
            "mean-value-undefined",
            "The mean-value index does not exist: at the means, g is undefined or flat, or a variance is infinite. "
            + "Try verify.");
        return new MethodResult();
    }

    private static MethodResult ByForm(FormResult form, Findings findings)
    {
        if (form.PfAllPoints is { } all)
        {
            findings.Note(
                "several-design-points",
                $"Pf belongs to the nearest of {form.DesignPoints.Count} design points. "
                + $"Together they give {Findings.Rounded(all, 3)} to first order.");
        }

        return form is { Beta: { } beta, Pf: { } pf } ? Approximation(beta, pf, findings) : new MethodResult();
    }

    /// <summary>Pf is Breitung's, the textbook's and the last to leave its range.</summary>
    private static MethodResult BySorm(RunContext context, CompiledModel model, FormResult form, Findings findings)
    {
        if (ByForm(form, findings).Pf is null)
        {
            return new MethodResult { Sorm = new SormResult() };
        }

        SormResult sorm = Sorm.At(context, model, form.DesignPoints[0]);
        if (sorm.Breitung is not { } pf)
        {
            findings.Doubt(
                "sorm-not-applicable",
                "SORM is not applicable: the design point is a corner, "
                + "or its curvatures lie outside the range of the formulas. Try verify.");
            return new MethodResult { Sorm = sorm };
        }

        if (sorm.Hohenbichler is null || sorm.Tvedt is null)
        {
            findings.Note(
                "sorm-not-applicable",
                "The curvatures lie outside the range of some formulas, "
                + "and Breitung's is poor so near its own limit. Try verify.");
        }

        if (pf / form.Pf is > 10 or < 0.1)
        {
            findings.Note(
                "sorm-large-correction",
                "SORM changes FORM's Pf more than tenfold. On so curved a surface it can be far off too. Try verify.");
        }

        return new MethodResult { Sorm = sorm, Pf = pf, Beta = 0 - StandardNormal.Quantile(pf) };
    }

    private static MethodResult Approximation(double beta, double pf, Findings findings)
    {
        if (pf == 0)
        {
            findings.Doubt("out-of-range", "Pf is too small for double precision; only beta is given.");
        }

        return new MethodResult { Beta = beta, Pf = pf > 0 ? pf : null };
    }

    private static MethodResult Sampled(Estimate estimate) =>
        new() { Estimate = estimate, Pf = estimate.Pf, Beta = estimate.Beta };
}
