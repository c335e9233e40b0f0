using System.Text.RegularExpressions;

namespace HpcReliability.Benchmarks;

/// <summary>A kernel as nvdisasm lists it.</summary>
internal sealed partial class MachineCode
{
    private static readonly (double All, double Fp64) NoPath = (double.NegativeInfinity, 0);

    private readonly List<(bool IsGuarded, string Name, string Target)> instructions = [];
    private readonly Dictionary<string, int> labels = [];

    public MachineCode(string listing)
    {
        foreach (string line in listing.Split('\n'))
        {
            if (Label().Match(line) is { Success: true } label)
            {
                labels[label.Groups[1].Value] = instructions.Count;
            }
            else if (Instruction().Match(line) is { Success: true, Groups: var parts })
            {
                instructions.Add((parts["guard"].Success, parts["name"].Value, parts["target"].Value));
            }
        }
    }

    /// <summary>
    /// The instructions on the longest way through the costliest innermost loop, calls included, and how many of them
    /// are FP64. In crude sampling that loop is one sample, and has no loop inside. Left out are the assembler's
    /// routines for dividing and taking roots at the ends of the range of doubles.
    /// </summary>
    public (double All, double Fp64) OfOneSample()
    {
        (int First, int Last)[] loops =
        [
            .. from place in Enumerable.Range(0, instructions.Count)
               where Destination(place) < place
               select (Destination(place)!.Value, place),
        ];
        return loops
            .Where(loop => !loops.Any(inner => inner.First >= loop.First && inner.Last < loop.Last))
            .Max(loop => Longest(loop.First, loop.Last));
    }

    /// <summary>Where a branch leads. A far one is written as a call of a local label.</summary>
    private int? Destination(int place) =>
        instructions[place] is (_, "BRA" or "CALL", ['.', ..] target) ? labels[target] : null;

    private (double All, double Fp64) Longest(int first, int last)
    {
        var from = new Dictionary<int, (double All, double Fp64)> { [last] = (1, 0) };
        for (int place = last - 1; place >= first; place--)
        {
            (bool isGuarded, string name, string target) = instructions[place];
            (double all, double fp64) = from[place + 1];
            if (Destination(place) is { } destination)
            {
                var taken = destination > place
                    ? from.GetValueOrDefault(destination, NoPath)
                    : throw new InvalidDataException("The sample's loop holds another.");
                (all, fp64) = isGuarded && all > taken.All ? (all, fp64) : taken;
            }
            else if (name == "CALL")
            {
                var called = target.Contains("__internal") ? NoPath : OfFunction(labels[target]);
                (all, fp64) = isGuarded && called == NoPath ? (all, fp64) : (all + called.All, fp64 + called.Fp64);
            }

            from[place] = (all + 1, fp64 + (name is "DADD" or "DMUL" or "DFMA" or "DSETP" ? 1 : 0));
        }

        return from[first];
    }

    private (double All, double Fp64) OfFunction(int first) =>
        Longest(first, instructions.FindIndex(first, each => each is (false, "RET", _)));

    [GeneratedRegex(@"^([.$][\w$]+):")]
    private static partial Regex Label();

    [GeneratedRegex(@"^\s*/\*[0-9a-f]+\*/\s+(?<guard>@\S+\s+)?(?<name>[A-Z]\w*)[^`]*(?:`\((?<target>[^)]+)\))?")]
    private static partial Regex Instruction();
}
