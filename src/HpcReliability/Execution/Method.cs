namespace HpcReliability;

/// <summary>A way to find Pf.</summary>
public enum Method
{
    /// <summary>The index from linearising g at the means.</summary>
    MeanValue,

    /// <summary>The first-order reliability method.</summary>
    Form,

    /// <summary>The second-order reliability method.</summary>
    Sorm,

    /// <summary>Crude Monte Carlo.</summary>
    Crude,

    /// <summary>Importance sampling around the design points.</summary>
    Importance,

    /// <summary>Importance sampling from a density fitted by the cross-entropy method.</summary>
    CrossEntropy,

    /// <summary>Line sampling.</summary>
    Line,

    /// <summary>Subset simulation.</summary>
    Subset,

    /// <summary>Importance sampling on scrambled Sobol points.</summary>
    QuasiMonteCarlo,

    /// <summary>Line sampling on scrambled Sobol points.</summary>
    QuasiLine,
}
