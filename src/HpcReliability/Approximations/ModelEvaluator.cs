using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>A model at single points u of standard normal space, on the host. Not for use by several threads.</summary>
internal sealed class ModelEvaluator(Budget budget, CompiledModel model)
{
    private readonly Dictionary<int, Evaluator> evaluators = [];
    private Tape? variables;

    /// <summary>The system's g.</summary>
    public double G(IReadOnlyList<double> u) => Value(model.System, u);

    /// <summary>Whether the system fails, with NaN read as the model says, and as safe if it says nothing.</summary>
    public bool Fails(IReadOnlyList<double> u) => model.Fails(G(u));

    /// <summary>The variables in their own units. This is no call of g.</summary>
    public double[] X(IReadOnlyList<double> u)
    {
        variables ??= new Tape(model.Graph, model.Variables);
        variables.Evaluate(Vectors.Gather(u, variables.Inputs));
        var x = new double[model.Variables.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = variables.Output(i);
        }

        return x;
    }

    /// <summary>The value of any node.</summary>
    public double Value(int node, IReadOnlyList<double> u) => At(node, u).Values[0];

    /// <summary>The gradient of the system's g by u.</summary>
    public double[] Gradient(IReadOnlyList<double> u) => Gradient(model.System, u);

    /// <summary>That of any node.</summary>
    public double[] Gradient(int node, IReadOnlyList<double> u)
    {
        Evaluator evaluator = At(node, u);
        var gradient = new double[evaluator.Inputs.Length];
        evaluator.Gradient(0, gradient);
        return evaluator.Expand(gradient, model.Dimension);
    }

    private Evaluator At(int node, IReadOnlyList<double> u)
    {
        if (!evaluators.TryGetValue(node, out Evaluator? evaluator))
        {
            evaluators[node] = evaluator = new Evaluator(budget, model.Graph, node);
        }

        evaluator.MoveTo(evaluator.Restrict(u));
        return evaluator;
    }
}
