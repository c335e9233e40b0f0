using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Numerics;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling;

/// <summary>
/// The map of a variable whose keys depend on other variables: a formula of the keys, and of a standard member of the
/// family, called its core. Only the core counts as smooth, so the switches in the keys become branches. Where a key
/// leaves its range, the variable is NaN.
/// </summary>
internal sealed class ConditionalMap
{
    private readonly Marginal marginal;
    private readonly Dictionary<string, Node> keys;
    private readonly List<Node> leaves;
    private readonly Node u;

    private ConditionalMap(Marginal marginal, Func<string, Node> formulas, Node u, List<Node> leaves)
    {
        (this.marginal, this.u, this.leaves) = (marginal, u, leaves);
        keys = marginal.Keys.ToDictionary(
            key => key.Key, key => IsRandom(key.Key) ? formulas(key.Key) : Node.Tunable(Finite(key.Value, key.Key)));
        if (marginal.Extreme is { } kind && IsRandom(kind))
        {
            // The count lies behind the core, which must therefore be looked into.
            (this.u, this.leaves) = (ParentU(kind), []);
        }
    }

    private string Family => marginal.Family;

    private bool HasFixedParent => marginal.Formulas.Keys.All(DistributionCatalog.Extremes.Contains);

    private Node Shift => keys.GetValueOrDefault("shift", 0);

    private Node Scale => Key("scale");

    /// <param name="marginal">The family and its keys.</param>
    /// <param name="formulas">Gives the node of a key that is a formula.</param>
    /// <param name="u">The standard normal variable.</param>
    /// <param name="leaves">Receives the nodes that count as smooth.</param>
    /// <exception cref="ArgumentException">The map has no closed form, or a key that is a number is wrong.</exception>
    public static Node Trace(Marginal marginal, Func<string, Node> formulas, Node u, List<Node> leaves)
    {
        DistributionCatalog.RequireOneForm(marginal.Family, marginal.Keys.Keys, marginal.Components.Length > 0);
        var map = new ConditionalMap(marginal, formulas, u, leaves);
        Node x = map.Value();
        if (marginal.Extreme != ExtremeDistribution.Poisson || map.WithNoEvent(x) is not { } bound)
        {
            return x;
        }

        // With no event, the core stops short of the variable's own bound.
        leaves.Add(StandardGumbel.Map(u, 1));
        return Node.If(leaves[^1] + Node.Log(map.keys[ExtremeDistribution.Poisson]) <= 0, bound, x);
    }

    /// <summary>Throws what <see cref="Trace"/> would, before the formulas have nodes.</summary>
    public static void Check(Marginal marginal)
    {
        var graph = new Graph(2);
        Trace(marginal, _ => graph.NodeAt(0), graph.NodeAt(1), []);
    }

    // The square of the root is NaN below 0, and its edge is searched like that of any other root.
    private static Node Guarded(Node value, string what)
    {
        if (value.IsConstant)
        {
            NotNegative(value.Value, what);
            return value;
        }

        Node root = Node.Sqrt(value);
        return root * root;
    }

    private Node Value()
    {
        if (HasFixedParent)
        {
            return Core(marginal.Truncated);
        }

        Require(
            !marginal.IsTruncated,
            $"a truncated distribution has no closed form, so its keys can depend only on parameters");
        return Array.Find(DistributionCatalog.Centres, keys.ContainsKey) is not { } centre ? ByOwnParameters()
            : DistributionCatalog.CanShift(Family) ? Shift + PositiveByMoments(centre)
            : ByMoments(centre);
    }

    /// <summary>The lower bound or what stands for it, given where the core stops. Null if that is the bound.</summary>
    private Node? WithNoEvent(Node lowest) => Family switch
    {
        _ when HasFixedParent => marginal.Truncated.Support.Lower is var lower && double.IsFinite(lower)
            ? Node.Tunable(lower)
            : Node.Min(lowest, 0),
        _ when DistributionCatalog.CanShift(Family) || Family == "log_student" => Shift,
        _ when keys.TryGetValue("lower", out Node lower) => lower,
        "gpd" => keys["location"],
        "gev" when marginal.Keys["xi"] > 0 => keys["location"] - Scale / keys["xi"],
        "discrete" or "bernoulli" => (Node?)null,
        _ => Node.Min(lowest, 0),
    };

    private bool IsRandom(string key) => marginal.Formulas.ContainsKey(key);

    private Node Key(string key) => Guarded(keys[key], key);

    private double Fixed(string key) => IsRandom(key)
        ? throw new ArgumentException(
            $"the map of a {Family} variable has no closed form in {key}, so that can depend only on parameters")
        : marginal.Keys[key];

    private double[] FixedList(string key) =>
        [.. Enumerable.Range(0, keys.List(key).Length).Select(k => Fixed(KeyLists.Entry(key, k)))];

    private Node Core(Distribution standard) => (marginal.Extreme is { } kind && !IsRandom(kind)
        ? ExtremeDistribution.Of(standard, kind, marginal.Keys[kind])
        : standard).Trace(u, leaves);

    private Node Leaf(Node node)
    {
        leaves.Add(node);
        return node;
    }

    /// <summary>As in <see cref="ExtremeDistribution"/>.</summary>
    private Node ParentU(string kind)
    {
        int side = kind == ExtremeDistribution.Smallest ? -1 : 1;
        Node logCount = Node.Log(keys[kind]), z = Leaf(StandardGumbel.Map(u, side)) + logCount;
        Node parentU = kind == ExtremeDistribution.Poisson
            ? -StandardGumbel.Unmap(-Node.Log(Node.Max(z, StandardNormal.Cdf(ExtremeDistribution.LowestU))))
            : StandardGumbel.Unmap(z) * side;

        // A table does not pass NaN on.
        return parentU + logCount * Node.Tunable(0);
    }

    private double UOf(string centre)
    {
        _ = centre == "characteristic" ? Fixed("fractile") : 0;
        return FractileFit.UOf(centre, marginal.Keys);
    }

    private Node ByMoments(string centre)
    {
        Require(
            Family != "beta", $"a beta variable's keys can depend on variables only in the form with shape = [a, b]");
        Distribution standard = DistributionCatalog.ByMoments(Family, new Dictionary<string, double> { ["sd"] = 1 }, 0);
        Node reached = Node.Tunable(centre == "mean" ? 0 : standard.FromStandardNormal(UOf(centre)));
        if (keys.ContainsKey("sd"))
        {
            return keys[centre] + Key("sd") * (Core(standard) - reached);
        }

        Node mean = centre == "mean" ? keys[centre] : Key(centre) / Guarded(1 + Key("cov") * reached, "the mean");
        return mean + Key("cov") * Node.Abs(mean) * Core(standard);
    }

    /// <summary>Of x - shift.</summary>
    private Node PositiveByMoments(string centre)
    {
        bool isShifted = keys.ContainsKey("shift"), hasOwnCov = keys.ContainsKey("cov") && !isShifted;
        Node size = isShifted ? Guarded(keys[centre] - Shift, $"{centre} - shift") : Key(centre);
        if (Family is "exponential" or "rayleigh" || (hasOwnCov && !IsRandom("cov")))
        {
            Distribution standard =
                DistributionCatalog.ByMoments(Family, marginal.Keys.Where(key => key.Key == "cov").ToDictionary(), 1);
            double reached = centre == "mean" ? 1 : standard.FromStandardNormal(UOf(centre));
            return size / Node.Tunable(reached) * Core(standard);
        }

        Require(
            Family == "lognormal" && (centre == "mean" || hasOwnCov || keys.ContainsKey("log_sd")),
            $"{Family} has no closed form in these keys; let them be its own parameters, or a fixed cov and no shift");
        Node logSd = keys.ContainsKey("log_sd") ? Key("log_sd") : LogSd(
            hasOwnCov ? Key("cov") : (keys.ContainsKey("sd") ? Key("sd") : Key("cov") * Node.Abs(keys[centre])) / size);
        Node uOfCentre = centre == "mean" ? logSd / 2 : Node.Tunable(UOf(centre));
        return size * Node.Exp(logSd * (Core(Normal(0, 1)) - uOfCentre));

        static Node LogSd(Node cov) => Node.Sqrt(TailFunctions.Log1P(cov * cov));
    }

    private Node ByOwnParameters() => Family switch
    {
        "constant" => keys["value"] * Node.Tunable(1),
        "lognormal" => Shift + Node.Exp(keys["log_mean"] + Key("log_sd") * Core(Normal(0, 1))),
        "gumbel" => Placed(Core(GumbelFromLocation(0, 1))),
        "gumbel_min" => Placed(Core(GumbelMinFromLocation(0, 1))),
        "frechet" => Shift + Scale * Node.Exp(Core(GumbelFromLocation(0, 1)) / Key("shape")),
        "weibull" => Shift + Scale * Node.Exp(Core(GumbelMinFromLocation(0, 1)) / Key("shape")),
        "gamma" => Shift + Scale * Core(GammaFromShape(Fixed("shape"), 1)),
        "exponential" => Shift + Scale * Core(Exponential(1)),
        "rayleigh" => Shift + Scale * Core(RayleighFromScale(1)),
        "uniform" => BetweenBounds(Core(Uniform(0, 1))),
        "loguniform" => Key("lower")
            * Node.Exp(Guarded(Node.Log(keys["upper"] / keys["lower"]), "log(upper / lower)") * Core(Uniform(0, 1))),
        "beta" => BetweenBounds(Core(FixedList("shape") is [var a, var b]
            ? BetaFromShapes(a, b, 0, 1)
            : throw new ArgumentException("the shape of a beta variable is a list of two: [a, b]"))),
        "triangular" => Triangle(),
        "student" => Placed(Core(Student(Fixed("dof"), 0, 1))),
        "log_student" => Node.Exp(Placed(Core(Student(Fixed("dof"), 0, 1)))),
        "gev" or "gpd" => Placed(Generalised()),
        "bernoulli" => Steps([0, 1], [Guarded(1 - keys["p"], "1 - p"), Key("p")]),
        "discrete" => Steps(
            keys.List("values"), [.. keys.List("weights").Select(each => Guarded(each, "each weight"))]),
        "table" => Polyline(),
        _ => throw new ArgumentException("a mixture has no closed form, so its keys can depend only on parameters"),
    };

    private Node Placed(Node standard) => keys["location"] + Scale * standard;

    private Node BetweenBounds(Node share) =>
        keys["lower"] + Guarded(keys["upper"] - keys["lower"], "upper - lower") * share;

    private Node Generalised()
    {
        if (!IsRandom("xi"))
        {
            return Core(GeneralisedDistribution.Of(Family == "gpd", 0, 1, Fixed("xi")));
        }

        Node w = Core(GeneralisedDistribution.CoreOf(Family == "gpd"));
        return w * Node.Exp(Leaf(TailFunctions.LogGrowth(keys["xi"] * w)));
    }

    private Node Triangle()
    {
        Node rising = Guarded(keys["mode"] - keys["lower"], "mode - lower");
        Node falling = Guarded(keys["upper"] - keys["mode"], "upper - mode"), width = rising + falling;
        Node z = Core(Normal(0, 1)), below = Leaf(Uniform(0, 1).Map(z)), above = Leaf(Uniform(0, 1).Map(-z));
        return Node.If(
            below * width < rising,
            keys["lower"] + Node.Sqrt(below * width * rising),
            keys["upper"] - Node.Sqrt(above * width * falling));
    }

    /// <summary>
    /// The values keep their order as written. A step is taken where the Gumbel variable of -u falls below that of the
    /// probability of the later values: that margin is well scaled, however rare they are.
    /// </summary>
    private Node Steps(Node[] values, Node[] weights)
    {
        RequireOneEach(values, "values", weights, "weights");
        Node[] earlier = [.. weights];
        for (int k = 1; k < earlier.Length; k++)
        {
            earlier[k] += earlier[k - 1];
        }

        Node z = Leaf(StandardGumbel.Map(Core(Normal(0, 1)), -1)), x = values[^1], later = 0;
        for (int k = values.Length - 2; k >= 0; k--)
        {
            later += weights[k + 1];
            x = Node.If(z < -Node.Log(TailFunctions.Log1P(earlier[k] / later)), x, values[k]);
        }

        return x * Node.Tunable(1);
    }

    private Node Polyline()
    {
        string key = keys.ContainsKey("exceedance[1]") ? "exceedance" : "probability";
        (double[] probabilities, Node[] values) = (FixedList(key), keys.List("values"));
        RequireOneEach(values, "values", probabilities, key);
        double[] ranks = key == "probability" ? [.. probabilities] : Array.ConvertAll(probabilities, p => -p);
        var table = (TableDistribution)(key == "probability"
            ? Table(ranks, probabilities)
            : TableFromExceedance(ranks, probabilities));
        Array.Sort(ranks, values);
        for (int k = 1; k < values.Length; k++)
        {
            values[k] = values[k - 1] + Guarded(values[k] - values[k - 1], "the rise from one value to the next");
        }

        return TableDistribution.Polyline(Core(Normal(0, 1)), table.Knots, values, leaves);
    }
}
