using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Proofs;

/// <summary>Decides how much work a <see cref="Cover"/> is worth, and reads from it what has been proved.</summary>
internal sealed class Prover
{
    /// <summary>In the unit of <see cref="Cover.Work"/>: some tens of milliseconds.</summary>
    public const double UsualWork = 4e6;

    /// <summary>So many equal failures give a COV below 2%.</summary>
    public const int FailuresOfCheck = 2600;

    // The tails that are cut off first hold this share of the guess at Pf. Without a guess, this probability.
    private const double TailShare = 1e-3, UnknownTail = 1e-18;

    // Sampling may cost this many times the proof: it runs on all threads.
    private const double SamplingOverProof = 5;

    // This share of the work is spent even if the cover is already good enough to sample, and as much on BetaLower.
    private const double LeastShare = 1.0 / 16;

    // Bounds this close, and a distance this near to FORM's, leave nothing to gain. They shrink as the work grows.
    private const double CloseBounds = 0.005, CloseDistance = 0.004;

    // Doubling the work shrinks a cover about this much while it is far too large, in the best case.
    private const double BestGain = 12;

    // With more axes, the usual work does not get the distance far from 0.
    private const int MostAxesOfDistance = 12;

    // Whether a cover is tight is judged by sampling until so many fail.
    private const int FailuresOfTrial = 30;

    private readonly CompiledModel model;
    private readonly Budget budget;
    private readonly double work;
    private double onDistance;

    /// <param name="model">One without delegates.</param>
    /// <param name="budget">Ends the work early, which leaves the bounds true.</param>
    /// <param name="guess">Of Pf; 0 if there is none.</param>
    /// <param name="work">The most to spend on the cover.</param>
    public Prover(CompiledModel model, Budget budget, double guess, double work)
    {
        (this.model, this.budget, this.work) = (model, budget, work);
        double tail = (guess > 0 ? Math.Max(guess * TailShare, 1e-310) : UnknownTail) / (2 * model.Dimension + 1);
        Cover = new Cover(model, Math.Ceiling(-4 * StandardNormal.Quantile(tail)) / 4);
    }

    public Cover Cover { get; }

    /// <summary>How many samples of the cover are a fair cost.</summary>
    public double MostSamples => SamplingOverProof * work / CoverSampler.CostOfSample(model);

    // A hundred times the work asks for ten times closer results.
    private double Fineness => Math.Min(Math.Sqrt(UsualWork / work), 1);

    private bool IsClose => Cover.Open.Mass <= CloseBounds * Fineness * Cover.Failing.Mass;

    /// <summary>Whether those give enough failures for a check.</summary>
    public bool CanSample(double pf) => FailuresOfCheck * Cover.Mass / pf <= MostSamples;

    /// <summary>Refines the cover while that saves more than it costs in sampling it.</summary>
    /// <param name="pf">A guess; 0 for none, which tries to prove that nothing fails.</param>
    /// <param name="negligible">A probability below which the cover need not go.</param>
    public void Tighten(double pf, double negligible = 0)
    {
        while (!IsClose && !(Cover.Mass < negligible))
        {
            double samples =
                FailuresOfCheck * Cover.Mass / Math.Max(pf, Cover.Failing.Mass), spent = Cover.Work - onDistance;
            bool isEnough = samples * CoverSampler.CostOfSample(model) < spent;
            bool isHopeless = pf > 0 && samples > MostSamples * Math.Pow(BestGain, Math.Log2(work / spent));
            if (((isEnough || isHopeless) && spent > LeastShare * work) || !Cover.Refine(budget, work + onDistance))
            {
                return;
            }
        }
    }

    /// <summary>
    /// Failures from all of the region; null if the cover stays too loose to give them at a fair cost.
    /// </summary>
    /// <param name="host">Evaluates g.</param>
    /// <param name="bits">The samples' generator.</param>
    /// <param name="guess">Of Pf, however far off; 0 if there is none.</param>
    /// <param name="failures">How many are wanted.</param>
    /// <param name="negligible">A probability below which nothing is wanted.</param>
    public CoverSample? Search(IHostBackend host, RandomBits bits, double guess, int failures, double negligible = 0)
    {
        double most = MostSamples * FailuresOfTrial / FailuresOfCheck;
        for (double before = -1; Cover.Work > before;)
        {
            before = Cover.Work;
            Tighten(guess, negligible);
            if (Cover.Mass <= negligible)
            {
                return null;
            }

            var sampler = new CoverSampler(Cover, model);
            CoverSample trial = sampler.Run(host, budget, bits, FailuresOfTrial, most);
            if (trial.Failures.Count >= FailuresOfTrial && trial.Pf > guess / 4)
            {
                return sampler.Run(host, budget, bits, failures, MostSamples);
            }

            guess = Math.Min(guess, Math.Max(trial.Pf, trial.Mass / Math.Max(trial.Samples, 1)));
        }

        return null;
    }

    /// <summary>Spends what is still worth spending on the bounds, and on the distance.</summary>
    /// <param name="beta">FORM's.</param>
    public Proof Conclude(double? beta)
    {
        if (beta > 0 && (Cover.Inputs.Length <= MostAxesOfDistance || work > UsualWork))
        {
            double before = Cover.Work;
            Cover.Approach(budget, before + 4 * LeastShare * work, beta.Value, CloseDistance * Fineness);
            onDistance += Cover.Work - before;
        }

        double least = (work > UsualWork ? 1 : LeastShare) * work;
        while (!IsClose && Cover.Refine(budget, least + onDistance))
        {
            // Each round halves the boxes.
        }

        // A design point beside an empty cover lies beyond its reach, so Pf is tiny but not 0.
        Interval bounds = Cover.IsEmpty && beta is not null ? new(0, double.Epsilon) : Cover.PfBounds;
        return new Proof
        {
            PfBounds = bounds is { Lower: 0, Upper: > 0.999 } ? null : bounds,
            BetaLower = Cover.BetaLower,
        };
    }
}
