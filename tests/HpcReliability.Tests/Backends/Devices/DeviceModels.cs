using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>Models that many tests share, because each new structure costs a device a compilation.</summary>
internal static class DeviceModels
{
    public static Op[] Functions => Operations.All;

    /// <summary>Beta is (R.mean - 2) / sqrt(2), and g is undefined where T lies above the limit.</summary>
    public static Model Margin(UndefinedSamples undefined = default) => new ModelBuilder()
        .Parameter("limit", 100)
        .Variable("R", Distribution.Normal(5, 1))
        .Variable("S", Distribution.Normal(2, 1))
        .Variable("T", Distribution.Normal(0, 1))
        .LimitState("g", "if(sqrt(limit - T) >= 0, R - S, 1)")
        .Undefined(undefined)
        .Build();

    public static Model ClippedDepth() => Model.Load(Repository.PathOf("tests/data/clipped-depth.toml"));

    public static SamplingJob Crude(Model model) => new(model.Compiled, Mixture.Standard, 1, 0);

    /// <summary>Three unlike components, and two further events.</summary>
    public static SamplingJob MixtureWithEvents()
    {
        CompiledModel model = Margin(UndefinedSamples.Fails).With("limit", 1.5).Compiled;
        Component[] components =
        [
            Component.Standard(1),
            Component.Around([-1.5, 1.5, 0], 3),
            Component.Dense(2, [-1, 1, 1], [0.8, 1.2, 1], [new PrincipalAxis([0.6, 0, 0.8], 1.5)]),
        ];
        return new SamplingJob(model, new Mixture(components, -2), 0xFEDC_BA98_7654_3210, 0x8000_0003)
        {
            Events = [model.Variables[2], model.Variables[1]],
        };
    }

    /// <summary>At the point (k, a, b, c), g is function k of <see cref="Functions"/> at a, b and c.</summary>
    public static CompiledModel AllFunctions()
    {
        var graph = new Graph(4);
        Node g = 0.0;
        for (int k = Functions.Length - 1; k >= 0; k--)
        {
            Op op = Functions[k];
            Node value = graph.Add(new Operation(op, 1, op.HasSecondOperand() ? 2 : -1, op == Op.If ? 3 : -1));
            g = Node.If(graph.NodeAt(0) <= k, value, g);
        }

        return new CompiledModel(graph, [0, 1, 2, 3], [g.Id], g.Id, UndefinedSamples.Safe);
    }
}
