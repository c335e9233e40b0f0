using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Proofs;

namespace HpcReliability.Backends.Screening;

/// <summary>
/// Which samples crude sampling may skip: those that lie in a model's <see cref="SafeBall"/>. A sample's squared
/// distance from the origin is -2 log of the product of its pairs' first uniforms, so the generator alone shows them.
/// They would have added nothing to any sum, and the result is the same to the last bit however large the ball is.
/// </summary>
/// <param name="model">Whose ball it is.</param>
/// <param name="leastWork">Shorter jobs would not repay compiling a screen. In the unit of the model's cost.</param>
internal sealed class ScreenPlan(CompiledModel model, double leastWork)
{
    // Each box of the proof gains less than the last. About this many times the cube of the inputs and the root of
    // one lane's work give the shortest run. Beyond six inputs, success is rarer.
    private const double WorthProving = 0.125, InputsThatCount = 6;

    // The samples that pass are generated twice, so the screen pays only if few do.
    private const double LargestPassingShare = 0.4, NegligibleShare = 0.001;

    // For the rounding of the product and of the normal numbers.
    private const double RoundingMargin = 1e-9;

    private double samples;
    private SafeBall? ball;

    public static bool IsAllowed => Environment.GetEnvironmentVariable("HPCREL_NO_SCREEN") != "1";

    /// <summary>The pairs of coordinates that g depends on.</summary>
    public uint[] Pairs { get; private set; } = [];

    /// <summary>A sample is safe if its product exceeds this.</summary>
    public double SafeProduct { get; private set; } = 1;

    public double PassingShare { get; private set; } = 1;

    /// <summary>Once true, it stays so.</summary>
    public bool Pays => PassingShare < LargestPassingShare;

    /// <summary>The ball says nothing about weights or further events.</summary>
    public static bool Suits(SamplingJob job) =>
        job.Density.IsStandard && job.Events.Length == 0 && !job.Model.IsBlackBox;

    /// <summary>Spends a little on the proof before so many more samples are shared among so many lanes.</summary>
    public void Prepare(double moreSamples, double lanes)
    {
        samples += moreSamples;
        if (samples * model.Cost < leastWork)
        {
            return;
        }

        ball ??= SafeBall.Of(model);
        Pairs = [.. new HashSet<uint>(Array.ConvertAll(ball.Inputs, input => (uint)input / 2))];
        double enough = 0;
        while (Pairs.Length <= SafeBall.MostInputs && ShareBeyond(enough) > NegligibleShare)
        {
            enough++;
        }

        double difficulty = Math.Pow(Math.Min(ball.Inputs.Length, InputsThatCount), 3);
        ball.Grow(WorthProving * difficulty * Math.Sqrt(samples * model.Cost / lanes), Math.Sqrt(enough));
        if (ball.Radius * ball.Radius is > 0 and var squaredRadius)
        {
            SafeProduct = Math.Exp(-squaredRadius / 2) * (1 + RoundingMargin);
            PassingShare = ShareBeyond(squaredRadius);
        }
    }

    /// <summary>The chi-squared tail with two degrees of freedom for each pair.</summary>
    private double ShareBeyond(double squaredRadius)
    {
        double term = Math.Exp(-squaredRadius / 2), total = 0;
        for (int k = 1; k <= Pairs.Length; term *= squaredRadius / 2 / k++)
        {
            total += term;
        }

        return total;
    }
}
