using HpcReliability.Compilation;
using HpcReliability.Text;

namespace HpcReliability.Approximations;

/// <summary>Says when no first-order or second-order probability approximates a model's Pf.</summary>
internal static class FormScope
{
    /// <summary>The warning if g or the evidence uses a discrete variable, and otherwise null.</summary>
    public static Warning? Objection(Model model) => Objection(model.Compiled, model.Evidence?.Nodes ?? []);

    /// <summary>The same for a model's g and some further nodes.</summary>
    public static Warning? Objection(CompiledModel model, params int[] further)
    {
        if (model.Maps is not { Discrete: [_, ..] discrete })
        {
            return null;
        }

        int[] needed = model.Graph.Needed([model.System, .. further]);
        string[] used = [.. discrete.Where(i => Array.BinarySearch(needed, model.Variables[i]) >= 0)
            .Select(i => model.Names.Variables[i])];
        return used.Length == 0 ? null : new Warning(
            WarningCodes.FormNotApplicable,
            $"FORM and SORM do not apply, since {Spelling.Listed(used, 4)} {(used.Length > 1 ? "take" : "takes")} only "
            + "separate values: the failure surface is a staircase. Design points still show the likeliest failures, "
            + "but only a sampled Pf can be used.");
    }
}
