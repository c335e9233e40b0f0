using HpcReliability.Analyses.Time;
using HpcReliability.Analyses.Updating;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Numerics;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Systems;

/// <summary>Analyses a system with evidence, in which every probability is conditional, and one over time.</summary>
internal sealed class ConditionalSystem
{
    // A mode with fewer effective failures among the system's samples is verified alone, to a COV of LooseCov.
    private const double FewestFailures = 200, LooseCov = 0.02;
    private const int MostVerifiedAlone = 8;

    // In the unit of CompiledModel.Cost: about a second.
    private const double MostWork = 1e10;

    private readonly RunContext context;
    private readonly Model model;
    private readonly Conditioning conditioning;
    private readonly Verification whole;
    private readonly ModeForms forms;
    private readonly Findings findings = new();

    private ConditionalSystem(RunContext context, Model model, Verification whole)
    {
        (this.context, this.model, this.whole, conditioning) = (context, model, whole, new Conditioning(model));
        forms = new ModeForms(context.Budget, conditioning, whole.Evidence?.Alone.Form ?? new FormResult());
    }

    /// <summary>Any model's system, with whatever evidence and steps in time it has.</summary>
    public static SystemAnalysis Analyse(RunContext context, Model model)
    {
        if (model.Evidence is null)
        {
            SystemAnalysis plain = SystemAnalyser.Analyse(context, model);
            return model.Timeline is null
                ? plain
                : new ConditionalSystem(context, model, plain.Verification).Finish(plain);
        }

        Verification whole = ConditionalVerifier.Explained(context, model, ConditionalVerifier.Verify(context, model));
        var system = new ConditionalSystem(context, model, whole);
        return system.Finish(system.Analyse());
    }

    private SystemAnalysis Finish(SystemAnalysis analysis)
    {
        TimeStep[] steps =
            model.Timeline is null ? [] : TimeAnalyser.Analyse(context, conditioning, forms, whole, findings);
        return analysis with
        {
            OverTime = steps,
            Status = analysis.Status == Status.Ok ? findings.Status : analysis.Status,
            Warnings = [.. analysis.Warnings, .. findings.Warnings],
        };
    }

    private SystemAnalysis Analyse()
    {
        int[] used = [.. model.Logic.Modes().Distinct().Order()];
        FailureMode[] modes = Array.ConvertAll(used, FirstOrder);
        if (whole.Estimate.Pf is not null && !model.Compiled.IsCostly)
        {
            Sample(used, modes);
        }

        return new SystemAnalysis
        {
            Kind = SystemAnalyser.KindOf(model.Logic),
            Modes = modes,
            SimpleBounds = SystemAnalyser.Bounds(
                modes, pf => SystemBounds.Simple(model.Logic, i => pf[used.BinarySearch(i)])),
            FirstOrderPf = whole.Form.Pf,
            WhyNoOrdering = "the model has evidence",
            Verification = whole,
            Status = whole.Status,
            Warnings = [.. model.Warnings, .. whole.Warnings],
        };
    }

    private FailureLogic Alone(int mode) => conditioning.Knowing(FailureLogic.Of(mode));

    private FailureMode FirstOrder(int mode)
    {
        double? pf = whole.Evidence!.Probability.Pf is null ? null : forms.PfOf(Alone(mode), mode)?.Pf;
        return new FailureMode
        {
            Name = model.LimitStateNames[mode],
            Pf = pf,
            Source = ModeSource.Form,
            FormPf = pf,
            FormBeta = pf is > 0 and < 1 ? 0 - StandardNormal.Quantile(pf.Value) : null,
        };
    }

    private void Sample(int[] used, FailureMode[] modes)
    {
        Estimate evidence = whole.Evidence!.Probability;
        EventSums? sums = model.Logic.IsSeries && whole.Job is { } job ? CountInSeries(used, job) : null;
        List<string> unconfirmed = [];
        int verified = 0;
        foreach ((int i, FailureMode mode) in modes.Index().OrderByDescending(each => each.Item.Pf ?? 1).ToList())
        {
            if (sums is not null && ModeEvents.Read(sums, i) is { EffectiveFailures: >= FewestFailures } counted)
            {
                modes[i] = With(mode, Ratios.Of(counted.Pf, evidence)) with
                {
                    SampledM = Ratios.Of(counted.M, evidence),
                    SampledA = i == 0 ? new SampledValue(1, new Interval(1, 1)) : counted.A,
                };
            }
            else if (Alone(used[i]).Mode >= 0 && !model.IsStep(used[i]))
            {
                if (verified++ < MostVerifiedAlone
                    && Verify(used[i]) is { Status: Status.Ok, Estimate: { Pf: { } pf } run })
                {
                    modes[i] = With(mode, Ratios.Of(new SampledValue(pf, run.Ci95), evidence));
                }
                else
                {
                    unconfirmed.Add(mode.Name);
                }
            }
        }

        if (unconfirmed.Count > 0)
        {
            findings.Note(
                WarningCodes.ModeNotConfirmed,
                $"Sampling could not confirm the Pf of {Spelling.Listed(unconfirmed)}. Such a value, and the bounds "
                + "that rest on it, may be far off; the system's sampled Pf does not use it.");
        }
    }

    private static FailureMode With(FailureMode mode, SampledValue sampled) =>
        mode with { Pf = sampled.Value, Source = ModeSource.Sampling, SampledPf = sampled };

    /// <summary>The two events of <see cref="ModeEvents"/> for each mode.</summary>
    private EventSums CountInSeries(int[] used, SamplingJob job)
    {
        (CompiledModel region, int[] events) = conditioning.Region(conditioning.Fails, Events);
        double wanted = Math.Min(
            10 / Math.Pow(context.Options.TargetCov, 2), MostWork / 4 / (region.Cost + job.Density.Cost));
        long samples = (long)Math.Max(Math.Min(whole.Estimate.Samples, wanted), 1);
        SamplingJob counting = job with { Model = region, Events = events, Stream = Streams.RareModes };
        return new EventSums(Sampler.Run(context, counting, new StopRule(null, samples)));

        IEnumerable<Node> Events(Func<FailureLogic, Node> misses)
        {
            Node earlierFailures = 0;
            foreach (Node survives in used.Select(mode => misses(Alone(mode))))
            {
                yield return survives;
                yield return survives + earlierFailures;
                earlierFailures += 1 - survives;
            }
        }
    }

    private Verification? Verify(int mode)
    {
        CompiledModel region = conditioning.Region(FailureLogic.Of(mode));
        using RunContext.Scope scope = context.Using(context.Options with
        {
            TargetCov = Math.Max(context.Options.TargetCov, LooseCov),
            Samples = null,
            MaxSamples = (long)(MostWork / region.Cost) + 1,
        });
        return context.MustStop || region.IsBlackBox ? null : Verifier.Verify(context, region);
    }
}
