namespace HpcReliability;

/// <summary>Which beta a design must meet.</summary>
public enum DesignBasis
{
    /// <summary>FORM's beta. Sampling then checks the solution.</summary>
    Form,

    /// <summary>The sampled beta, to within its standard error. Every trial value is verified.</summary>
    Sampled,

    /// <summary>FORM's beta, with no sampling: a few milliseconds for a small model, and no check.</summary>
    FormOnly,
}

/// <summary>What to solve for, and the reliability to reach.</summary>
/// <param name="Name">A parameter, or a variable's key such as <c>load.cov</c>. A variable stands for its mean.</param>
/// <param name="Beta">The target reliability index.</param>
public sealed record DesignGoal(string Name, double Beta)
{
    /// <summary>Which beta must meet the target.</summary>
    public DesignBasis Basis { get; init; }

    /// <summary>Where to search. By default the search spreads out from the model's present value.</summary>
    public Interval? Range { get; init; }

    /// <summary>The characteristic values of some variables, or families of them. The others use their means.</summary>
    public IReadOnlyDictionary<string, Characteristic>? Characteristics { get; init; }
}
