namespace HpcReliability.Modeling;

/// <summary>How the limit states make up the system: one mode, or any or all of some parts.</summary>
/// <param name="Mode">The limit state's place in the model, or -1 if this joins parts.</param>
/// <param name="NeedsAll">Whether all parts must fail, not just any.</param>
/// <param name="Parts">Two or more, none joined in the same way as this; empty for a mode.</param>
internal sealed partial record FailureLogic(int Mode, bool NeedsAll, FailureLogic[] Parts)
{
    public static FailureLogic Of(int mode) => new(mode, NeedsAll: false, []);

    public static FailureLogic Join(bool needsAll, FailureLogic[] parts)
    {
        List<FailureLogic> flat = [];
        foreach (FailureLogic part in parts)
        {
            flat.AddRange(part.Mode < 0 && part.NeedsAll == needsAll ? part.Parts : [part]);
        }

        return flat.Count == 1 ? flat[0] : new FailureLogic(-1, needsAll, [.. flat]);
    }
}
