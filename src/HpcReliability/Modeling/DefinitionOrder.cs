using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>
/// Sorts definitions, and variables whose keys are formulas, so that each comes after those it uses. It does not
/// recurse, so a chain may be long.
/// </summary>
internal static class DefinitionOrder
{
    private const int LongestCycleShown = 12;

    /// <summary>The sorted definitions. Reports each cycle, and marks what is random or broken.</summary>
    public static List<Symbol> Sort(List<Symbol> definitions, ErrorLog errors)
    {
        List<Symbol> sorted = [], path = [];
        Dictionary<Symbol, int> placeOf = [];
        definitions.ForEach(symbol => placeOf[symbol] = placeOf.Count);
        int[] usesSeen = new int[definitions.Count];
        bool[] onPath = new bool[definitions.Count], done = new bool[definitions.Count];
        foreach (Symbol start in definitions)
        {
            Enter(start);
            while (path.Count > 0)
            {
                Symbol current = path[^1];
                List<Symbol> uses = current.Formula?.Uses ?? [];
                if (usesSeen[placeOf[current]] < uses.Count)
                {
                    Enter(uses[usesSeen[placeOf[current]]++]);
                    continue;
                }

                current.IsRandom |= uses.Exists(used => used.IsRandom);
                current.IsBroken |= current.Formula is null || uses.Exists(used => used.IsBroken);
                (onPath[placeOf[current]], done[placeOf[current]]) = (false, true);
                path.RemoveAt(path.Count - 1);
                sorted.Add(current);
            }
        }

        return sorted;

        void Enter(Symbol symbol)
        {
            if (!placeOf.TryGetValue(symbol, out int place) || done[place])
            {
                return;
            }

            if (!onPath[place])
            {
                onPath[place] = true;
                path.Add(symbol);
            }
            else if (!symbol.IsBroken)
            {
                symbol.IsBroken = true;
                errors.Add(symbol.Declaration.Line, Describe(path[path.LastIndexOf(symbol)..]));
            }
        }
    }

    private static string Describe(List<Symbol> cycle)
    {
        string names = string.Join(" -> ", cycle.Take(LongestCycleShown).Select(symbol => symbol.Name));
        string what = cycle.Exists(symbol => symbol.Kind == SymbolKind.Variable) ? "keys" : "definitions";
        return $"the {what} are circular: {names}{(cycle.Count > LongestCycleShown ? " -> ..." : "")} -> "
            + cycle[0].Name;
    }
}
