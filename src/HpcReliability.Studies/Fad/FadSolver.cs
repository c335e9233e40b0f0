using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Fad;

/// <summary>Solves each case of a run once, since figures, tables and findings share many.</summary>
internal sealed class FadSolver
{
    private readonly StudyRun run;
    private readonly Func<FadCase, Verification> verifySurvival;

    public FadSolver(StudyRun run)
    {
        this.run = run;
        Form = Remember((FadCase item) => run.Form(item.ToModel()));
        Verify = Remember((FadCase item) => run.Verify(item.ToModel()));
        verifySurvival = Remember((FadCase item) => run.Verify(item.ToModel(ofSurvival: true)));
        ByForm = new Betas(item => Form(item).Beta ?? double.NaN, IsSmooth: true);
        (Low, High) = (ScatterOf("low"), ScatterOf("high"));

        Scatter ScatterOf(string set) =>
            new(set, run[$"{set}.stress"], run[$"{set}.toughness"], run[$"{set}.yield"], run[$"{set}.crack"]);
    }

    public Scatter Low { get; }

    public Scatter High { get; }

    public bool Printed => run["printed"] == 1;

    public Func<FadCase, FormResult> Form { get; }

    public Func<FadCase, Verification> Verify { get; }

    public Betas ByForm { get; }

    /// <summary>A case at the run's A and B, with the high COVs unless others are given.</summary>
    public FadCase Case(Geometry geometry, double size = 2, Scatter? scatter = null) =>
        new(geometry, scatter ?? High, size, run["A"], run["B"]);

    /// <summary>The sampled beta. Where nearly every sample would fail, it is the survivals that are sampled.</summary>
    public Measured Sampled(FadCase item) => ByForm.Of(item) < -1
        ? Measured.BetaOf(verifySurvival(item)).Map(beta => -beta)
        : Measured.BetaOf(Verify(item));

    public Measured SampledCrossover(FadCase item) =>
        Measured.Derive(read => new Betas(other => read(Sampled(other)), IsSmooth: false).Crossover(item));

    public Outcome JudgeByForm(Func<Betas, Outcome> test) =>
        Outcome.Judge((FadCase item) => Measured.Exact(ByForm.Of(item)), beta => test(new Betas(beta, IsSmooth: true)));

    public Finding Judge(string claim, string criterion, Func<Betas, Outcome> test) => new(
        claim, criterion, JudgeByForm(test),
        Outcome.Judge<FadCase>(Sampled, beta => test(new Betas(beta, IsSmooth: false))));
}
