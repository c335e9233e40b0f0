using HpcReliability.Studies.Reports;

namespace HpcReliability.Studies;

/// <summary>One run of a study: its inputs, its way to the engine, and what it has produced.</summary>
internal sealed class StudyRun
{
    private readonly Dictionary<string, double> inputs;
    private readonly Action<string> progress;

    /// <exception cref="InputException">A change names no input, or breaks its rule.</exception>
    public StudyRun(
        Study study,
        IEnumerable<(string Name, double Value)> changes,
        AnalysisOptions options,
        Action<string>? progress = null,
        CancellationToken cancellation = default)
    {
        (Study, Options, Cancellation, this.progress) = (study, options, cancellation, progress ?? (_ => { }));
        inputs = study.Inputs.ToDictionary(input => input.Name, input => input.Default);
        foreach ((string name, double value) in changes)
        {
            Input input = study.Inputs.FirstOrDefault(known => known.Name == name) ?? throw new InputException(
                $"The study {study.Name} has no input '{name}'. It has {string.Join(", ", inputs.Keys)}.");
            inputs[name] = input.Rule.Holds(value)
                ? value
                : throw new InputException($"The input {name} must be {input.Rule.Words}, not {value}.");
        }
    }

    public Study Study { get; }

    public AnalysisOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public List<Finding> Findings { get; } = [];

    public List<Section> Sections { get; } = [];

    /// <summary>How many probabilities were sampled.</summary>
    public int Estimates { get; private set; }

    /// <summary>How many of them the engine does not vouch for.</summary>
    public int DoubtfulEstimates { get; private set; }

    /// <summary>The first warning of each kind that a reader must see.</summary>
    public SortedDictionary<string, string> Warnings { get; } = new(StringComparer.Ordinal);

    public double this[string input] => inputs[input];

    /// <summary>Reports the start of a step.</summary>
    public void Announce(string step) => progress(Estimates == 0 ? step : $"{step} ({Estimates} sampled so far)");

    public Section Begin(string title, string text = "")
    {
        Announce(title);
        Sections.Add(new Section(title, text));
        return Sections[^1];
    }

    public FormResult Form(Model model) => Note(Reliability.Run(model, Method.Form, Options, Cancellation)).Form!;

    public Verification Verify(Model model) => Sampled(Reliability.Verify(model, Options, Cancellation));

    /// <summary>Counts a result that rests on sampling, and keeps its warnings.</summary>
    public TResult Sampled<TResult>(TResult result) where TResult : Result
    {
        Estimates++;
        DoubtfulEstimates += result.Status == Status.Ok ? 0 : 1;
        return Note(result);
    }

    /// <summary>
    /// The FORM beta to design for, if the sampled beta is to meet the target. FORM's error changes slowly with the
    /// design, so each round moves the aim by the error that the last one left.
    /// </summary>
    /// <param name="target">The sampled beta that is wanted.</param>
    /// <param name="sampleDesign">Designs for a FORM beta, and samples that design's beta.</param>
    public static Measured AimFor(double target, Func<double, Measured> sampleDesign)
    {
        const int MostRounds = 6;
        const double SmallStep = 0.03;
        double aim = target;
        for (int round = 0; round < MostRounds; round++)
        {
            Measured reached = sampleDesign(aim);
            Measured next = reached.Map(beta => aim + target - beta);
            if (next.Doubtful || Math.Abs(next.Value - aim) < Math.Max(SmallStep, next.Upper - next.Lower))
            {
                return next;
            }

            aim = next.Value;
        }

        return Measured.Missing;
    }

    private TResult Note<TResult>(TResult result) where TResult : Result
    {
        Cancellation.ThrowIfCancellationRequested();
        foreach (Warning warning in result.Warnings)
        {
            if (result.Status != Status.Ok || warning.Code == "outside-validity-range")
            {
                Warnings.TryAdd(warning.Code, warning.Message);
            }
        }

        return result;
    }
}
