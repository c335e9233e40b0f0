namespace HpcReliability.Compilation;

/// <summary>Which coordinates play the same part in a graph, as the members of a family do.</summary>
internal static class Roles
{
    // More coordinates than this in one term are no longer a small group.
    private const int LargestGroup = 4;

    /// <summary>
    /// The coordinates in groups that act together in a term of their own, such as a force and its lever in a sum of
    /// moments; most stand alone. Groups on which the same operations act, whatever their constants, form a class.
    /// </summary>
    public static List<List<int[]>> Classes(Graph graph)
    {
        int[] users = new int[graph.Count];
        for (int node = 0; node < graph.Count; node++)
        {
            Array.ForEach([.. graph.OperandsOf(node).Distinct()], operand => users[operand]++);
        }

        // The coordinates of each node while it is part of one small term, and null from where terms are joined.
        var own = new int[]?[graph.Count];
        int[][] groups = [.. Enumerable.Range(0, graph.Dimension).Select(i => new[] { i })];
        int[] signatures = new int[graph.Dimension];
        for (int node = 0; node < graph.Count; node++)
        {
            (Op op, int[] operands) = (graph[node].Op, graph.OperandsOf(node));
            int[] sources = node < graph.Dimension
                ? [node]
                : [.. operands.SelectMany(id => own[id] ?? []).Distinct().Order()];
            bool isAlone = sources.Length < 2 || Array.Exists(operands, id => own[id]?.Length == sources.Length);
            bool joinsTerm = op is Op.Multiply or Op.Divide or Op.Pow or Op.Atan2 && sources.Length <= LargestGroup
                && Array.TrueForAll(operands, id => users[id] == 1 || own[id] is []);
            own[node] = Array.TrueForAll(operands, id => own[id] is not null) && (isAlone || joinsTerm)
                ? sources
                : null;
            foreach (int source in sources)
            {
                bool isSecond = op is Op.Subtract or Op.Divide or Op.Less or Op.LessOrEqual
                    && own[operands[0]]?.Contains(source) != true;
                signatures[source] = unchecked(signatures[source] * 31 + 2 * (int)op + (isSecond ? 1 : 0));
                groups[source] = own[node]?.Length > groups[source].Length ? sources : groups[source];
            }
        }

        // A coordinate that stands in two terms stays alone.
        return [.. groups.Select((group, i) => group.All(other => groups[other].SequenceEqual(group)) ? group : [i])
            .DistinctBy(group => group[0])
            .GroupBy(group => group.Aggregate(group.Length, (hash, i) => unchecked(hash * 127 + signatures[i])))
            .Select(members => members.ToList())];
    }
}
