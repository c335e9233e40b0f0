using HpcReliability.Studies.Reports;

namespace HpcReliability.Studies;

/// <summary>One run of a study: its inputs, its way to the engine, and what it has produced.</summary>
internal sealed class StudyRun
{
    private const int EstimatesPerReport = 50;

    private readonly Dictionary<string, double> inputs;
    private readonly Action<string> progress;
    private string currentStep = "";

    /// <exception cref="InputException">A change names no input, or breaks a rule.</exception>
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

        study.Check(this);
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

    /// <summary>Some of the inputs, as "A = 0.5, B = 5".</summary>
    public string Listed(Func<Input, bool> selects) =>
        string.Join(", ", Study.Inputs.Where(selects).Select(input => $"{input.Name} = {this[input.Name]}"));

    /// <summary>Reports the start of a step.</summary>
    public void Announce(string step)
    {
        currentStep = step;
        progress(Estimates == 0 ? step : $"{step} ({Estimates} sampled so far)");
    }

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
        if (Estimates % EstimatesPerReport == 0)
        {
            Announce(currentStep);
        }

        return Note(result);
    }

    /// <summary>The value of a parameter at which FORM gives a beta, and the design point there.</summary>
    public DesignResult Design(Model model, string parameter, double beta) =>
        Note(Reliability.Design(model, Goal(parameter, beta, DesignBasis.FormOnly), Options, Cancellation));

    /// <summary>
    /// The FORM beta to design for, if the sampled beta is to meet the target. Designing for the ends of its interval
    /// carries the sampling error over to the design and to whatever follows from it.
    /// </summary>
    public Measured AimFor(Model model, string parameter, double beta)
    {
        DesignGoal goal = Goal(parameter, beta, DesignBasis.Sampled);
        DesignResult design = Sampled(Reliability.Design(model, goal, Options, Cancellation));
        return design is { Verification: { } check, Form.Beta: { } form }
            ? Measured.BetaOf(check).Map(sampled => form + beta - sampled)
            : Measured.Missing;
    }

    /// <summary>The value of a parameter at which the sampled beta meets a target.</summary>
    public Measured SampledDesign(Model model, string parameter, double beta) => AimFor(model, parameter, beta)
        .Map(aim => double.IsFinite(aim) ? Design(model, parameter, aim).Value ?? double.NaN : double.NaN);

    private static DesignGoal Goal(string parameter, double beta, DesignBasis basis) =>
        new(parameter, beta) { Basis = basis, Range = new Interval(0, double.PositiveInfinity) };

    private TResult Note<TResult>(TResult result) where TResult : Result
    {
        Cancellation.ThrowIfCancellationRequested();
        foreach (Warning warning in result.Warnings)
        {
            if (result.Status != Status.Ok || warning.Code == WarningCodes.OutsideValidityRange)
            {
                Warnings.TryAdd(warning.Code, warning.Message);
            }
        }

        return result;
    }
}
