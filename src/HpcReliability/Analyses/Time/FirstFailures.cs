using HpcReliability.Analyses.Updating;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Time;

/// <summary>The probability that a system first fails in one step, together with any evidence.</summary>
/// <param name="Value">0 if no sample did.</param>
/// <param name="Error">Its standard error.</param>
/// <param name="Unseen">What the samples could have missed, if they are few.</param>
internal readonly record struct StepMass(double Value, double Error, double Unseen);

/// <summary>
/// Samples the step in which a system first fails. Samples of its whole life show only the steps that have a fair share
/// of it. Each run of other steps is verified as a model of its own and then sampled, until every step has had its
/// turn.
/// </summary>
internal sealed class FirstFailures
{
    // A step's COV is this many times the one asked of Pf, but no more than LoosestCov.
    private const double LooserOfStep = 4, LooserOfWindow = 2, LoosestCov = 0.1;

    // A window is sampled for at least this many equal steps, so that it reaches far down a steep curve.
    private const int FewestSteps = 30, MostWindows = 60;

    // In the unit of CompiledModel.Cost, at the default COV: about a second for a window, and for a fruitless search.
    private const double MostWork = 1e10, DefaultCov = 0.005;
    private const long PilotSamples = 4096, MostCallsOfDelegate = 200_000;

    // With fewer effective samples than this, a step's upper bound allows for so many more of the usual weight:
    // twice the 3.7 of Poisson's, since first failures lie on the edge of the region, where weights are largest.
    private const double FewSamples = 30, UnseenSamples = 7.4;

    private readonly RunContext context;
    private readonly Conditioning conditioning;
    private readonly Timeline timeline;
    private readonly Findings findings;
    private readonly StepMass[] masses;
    private readonly double[] unseen;
    private readonly bool[] isOpen;
    private readonly Dictionary<int, int> stepOfMode;
    private uint stream = Streams.Steps;

    /// <param name="context">The run.</param>
    /// <param name="conditioning">The model.</param>
    /// <param name="findings">Gets the doubts.</param>
    public FirstFailures(RunContext context, Conditioning conditioning, Findings findings)
    {
        (this.context, this.conditioning, this.findings) = (context, conditioning, findings);
        timeline = conditioning.Model.Timeline!;
        stepOfMode = timeline.Steps.Index().ToDictionary(step => step.Item.Mode, step => step.Index);
        isOpen = [.. timeline.Steps.Select((step, t) => !UpTo(t).IsNever && !(t > 0 && UpTo(t - 1).IsAlways)
            && (t == 0 || !conditioning.Knowing(FailureLogic.Of(step.Mode)).IsNever))];
        masses = Array.ConvertAll(isOpen, open => new StepMass(0, 0, open ? 1 : 0));
        unseen = new double[masses.Length];
    }

    private double CovOfStep => Math.Min(LooserOfStep * context.Options.TargetCov, LoosestCov);

    /// <summary>The system if no step after this one can fail.</summary>
    public FailureLogic UpTo(int step) => conditioning.Knowing(conditioning.Model.Logic.Replace(mode =>
        stepOfMode.GetValueOrDefault(mode) > step ? FailureLogic.Never : FailureLogic.Of(mode)));

    /// <param name="whole">What the verification of the whole life sampled.</param>
    public StepMass[] Run(SamplingJob whole)
    {
        int earliest = Array.IndexOf(isOpen, true);
        Sample(whole.Density, conditioning.Fails, 0, masses.Length - 1);
        for (int window = 0; window < MostWindows && isOpen.Contains(true) && !context.MustStop; window++)
        {
            // Early steps come first, since every later cumulative value rests on them.
            int first = Array.IndexOf(isOpen, true);
            int last = (Array.IndexOf(isOpen, false, first) is > 0 and var end ? end : isOpen.Length) - 1;
            FailureLogic any = conditioning.Knowing(FailureLogic.Join(
                needsAll: false, [.. timeline.Steps[first..(last + 1)].Select(step => FailureLogic.Of(step.Mode))]));
            Resolve(
                first == earliest ? UpTo(last) : conditioning.Fails.IsSeries ? any : UpTo(last).And(any), first, last);
        }

        // No check has looked at the steps that are left, beyond that they are small beside their window.
        return [.. masses.Select((mass, t) =>
            isOpen[t] ? mass with { Unseen = Math.Max(mass.Unseen, unseen[t]) } : mass)];
    }

    private void Resolve(FailureLogic fails, int first, int last)
    {
        Verification run = Verify(conditioning.Region(fails));
        if (run is { Job: { } job, Estimate.Pf: not null })
        {
            if (Sample(job.Density, fails, first, last) == 0)
            {
                Array.Fill(isOpen, false, first, last - first + 1);
            }
        }
        else
        {
            for (int t = first; t <= last; t++)
            {
                masses[t] = masses[t].Value > 0 ? masses[t] : new StepMass(0, 0, run.Estimate.Ci95.Upper);
                isOpen[t] = false;
            }
        }

        if (run.Status != Status.Ok && !context.MustStop && !TargetCheck.Trusts(run, conditioning.Model))
        {
            string steps = $"{timeline.Name}[{timeline.Steps[first].Index}]"
                + (last > first ? $" to {timeline.Name}[{timeline.Steps[last].Index}]" : "");
            IEnumerable<string> causes = run.Warnings.Select(warning => warning.Message);
            findings.Doubt(WarningCodes.StepsDoubtful, $"For {steps}: {string.Join(' ', causes)}");
        }
    }

    private Verification Verify(CompiledModel region)
    {
        using RunContext.Scope scope = context.Using(context.Options with
        {
            TargetCov = Math.Min(LooserOfWindow * context.Options.TargetCov, LoosestCov),
            Samples = null,
            MaxSamples = MostSamples(region.Cost, region.IsBlackBox),
        });
        return Verifier.Verify(context, region);
    }

    private long MostSamples(double cost, bool isBlackBox) => (long)Math.Clamp(
        (isBlackBox ? MostCallsOfDelegate : MostWork / cost)
            * Math.Max(Math.Pow(DefaultCov / context.Options.TargetCov, 2), 1),
        PilotSamples,
        Math.Max(context.Options.MaxSamples ?? StopRule.DefaultLimit, PilotSamples));

    /// <summary>
    /// Counts the first failures of a window's open steps, and returns how many of them that settles.
    /// </summary>
    private int Sample(Mixture density, FailureLogic fails, int first, int last)
    {
        int[] steps = [.. Enumerable.Range(first, last - first + 1).Where(t => isOpen[t])];
        (CompiledModel region, int[] events) = conditioning.Region(fails, misses =>
            steps.Select(t => t == 0 ? misses(UpTo(t)) : misses(UpTo(t)) + (1 - misses(UpTo(t - 1)))));
        double shares = 2 * Math.Max(steps.Length, FewestSteps), wanted = shares / (CovOfStep * CovOfStep);
        long most = MostSamples(region.Cost + density.Cost, region.IsBlackBox);
        Sums pilot = Draw([], Math.Max(PilotSamples, Math.Min(most / 32, 1 << 16))).Sums;
        double needed = wanted * pilot.Samples / Math.Max(pilot.EffectiveFailures, 1);
        SamplingRun run = Draw(events, (long)Math.Clamp(needed, PilotSamples, most));
        if (run.Sums.Failures == 0)
        {
            return 0;
        }

        var sums = new EventSums(run);
        double unit = Math.Exp(density.LogUnit) / run.Sums.Samples, usual = run.Sums.Squares / run.Sums.Weights * unit;
        foreach ((int k, int t) in steps.Index())
        {
            double count = sums.EffectiveCount(k), error = Math.Sqrt(sums.Squares(k)) * unit;
            masses[t] = new StepMass(sums.Probability(k), error, count < FewSamples ? UnseenSamples * usual : 0);
            isOpen[t] = count < Math.Max(run.Sums.EffectiveFailures / shares / 2, FewSamples);
            unseen[t] = context.Options.TargetCov * run.Sums.Weights * unit;
        }

        return steps.Count(t => !isOpen[t]);

        SamplingRun Draw(int[] counted, long samples) => Sampler.Run(
            context,
            new SamplingJob(region, density, context.Options.Seed, stream++) { Events = counted },
            new StopRule(null, samples));
    }
}
