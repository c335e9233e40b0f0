namespace HpcReliability;

/// <summary>The answer without the evidence. Its doubts do not touch the conditional one.</summary>
public sealed record PriorResult
{
    internal PriorResult() { }

    /// <summary>Whether the engine vouches for it.</summary>
    public Status Status { get; internal init; }

    /// <summary>Why it is doubtful, and anything else that its reader should know.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>The sampled failure probability; null if only FORM was asked for.</summary>
    public Estimate? Estimate { get; internal init; }

    /// <summary>The first-order approximation.</summary>
    public FormResult Form { get; internal init; } = new();

    /// <summary>The sampled failure probability, or FORM's if only that was asked for.</summary>
    public double? Pf => Estimate is null ? Form.Pf : Estimate.Pf;

    /// <summary>The reliability index that belongs to <see cref="Pf"/>.</summary>
    public double? Beta => Estimate is null ? Form.Beta : Estimate.Beta;

    internal static PriorResult Of(Verification run) =>
        new() { Status = run.Status, Warnings = run.Warnings, Estimate = run.Estimate, Form = run.Form };

    internal static PriorResult Of(FormResult form) => new()
    {
        Form = form,
        Status = form.Converged ? Status.Ok : Status.Doubtful,
        Warnings = form.Converged ? [] : [new(WarningCodes.FormNotConverged, "FORM found no design point.")],
    };
}
