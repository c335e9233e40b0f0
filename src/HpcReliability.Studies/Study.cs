namespace HpcReliability.Studies;

/// <summary>A published study: what it asked, what goes in, and how to regenerate and check its results.</summary>
internal abstract class Study
{
    public static IReadOnlyList<Study> All { get; } =
    [
        new Fad.FadStudy(),
        new Omission.OmissionStudy(),
        new Ordering.OrderingStudy(),
        new Offshore.OffshoreStudy(),
        new Tank.TankStudy(),
    ];

    /// <summary>Its name on the command line.</summary>
    public abstract string Name { get; }

    public abstract string Title { get; }

    public abstract string Source { get; }

    /// <summary>The paper's method in a word or two, for the legends.</summary>
    public abstract string Method { get; }

    /// <summary>The question, and what a reader must know to follow the page: a paragraph to an item.</summary>
    public abstract IReadOnlyList<string> Introduction { get; }

    public abstract IReadOnlyList<Input> Inputs { get; }

    public abstract IReadOnlyList<Erratum> Errata { get; }

    /// <summary>
    /// The COV of each sampled Pf unless the user chooses one: fine enough for the findings, and no finer.
    /// </summary>
    public abstract double DefaultCov { get; }

    /// <summary>Refuses inputs that are each in range but do not go together.</summary>
    /// <exception cref="InputException">They do not.</exception>
    public virtual void Check(StudyRun run)
    {
    }

    /// <summary>Adds the findings, tables and figures to the run.</summary>
    public abstract void Compute(StudyRun run);
}

/// <summary>A place where the paper is wrong or unclear.</summary>
internal sealed record Erratum(string Printed, string Used, string Reason);
