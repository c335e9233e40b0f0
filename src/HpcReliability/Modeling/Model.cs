using HpcReliability.Compilation;
using HpcReliability.Modeling;
using HpcReliability.Modeling.ModelFiles;
using HpcReliability.Text;

namespace HpcReliability;

/// <summary>
/// Random variables and the limit states that say when they mean failure. A model never changes, and may be used
/// from many threads. Read one with <see cref="Load(string)"/>, or make one with <see cref="ModelBuilder"/>.
/// </summary>
public sealed class Model
{
    internal Model(ModelDefinition definition, CompiledModel compiled, Copula copula, FailureLogic logic)
    {
        (Definition, Copula, Logic) = (definition, copula, logic);
        Compiled = compiled with { Origin = new ModelOrigin(this) };
    }

    /// <summary>The title; empty if it has none.</summary>
    public string Title => Definition.Title;

    /// <summary>What a sample with g = NaN means.</summary>
    public UndefinedSamples Undefined => Definition.Undefined;

    /// <summary>The parameters and their present values.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; internal init; } = null!;

    /// <summary>The variables, in order of declaration.</summary>
    public IReadOnlyList<Variable> Variables { get; internal init; } = [];

    /// <summary>
    /// The names of the limit states, in order of declaration. After them comes <c>!name</c> for each that the system
    /// needs not to fail.
    /// </summary>
    public IReadOnlyList<string> LimitStateNames { get; internal init; } = [];

    /// <summary>The pairs of variables whose correlation is not zero.</summary>
    public IReadOnlyList<Correlation> Correlations => field ??= Copula.Pairs.ConvertAll(CorrelationOf).AsReadOnly();

    /// <summary>The pairs of variables that a copula other than the Gaussian one joins.</summary>
    public IReadOnlyList<PairCopula> Copulas => Copula.Links.AsReadOnly();

    /// <summary>Whether no variable depends on another in any way.</summary>
    internal bool IsIndependent => Copula.IsIndependent && Copula.Links.Count == 0 && KeyNodes.Count == 0;

    /// <summary>The keys that are formulas of variables.</summary>
    internal List<(int Variable, string Key, int Node)> KeyNodes { get; init; } = [];

    internal JointSample Sample { get; init; } = null!;

    /// <summary>The formulas as written, the source text and the overrides.</summary>
    internal ModelDefinition Definition { get; }

    internal ModelSource? Source => Definition.Source;

    internal IReadOnlyList<Override> Overrides => Definition.Overrides;

    internal CompiledModel Compiled { get; }

    internal Copula Copula { get; }

    internal FailureLogic Logic { get; }

    /// <summary>Whether it has a given event or an observation, so that every Pf is conditional.</summary>
    public bool HasEvidence => Evidence is not null;

    /// <summary><see cref="Compiled"/> knows nothing of it: its system is that of the prior.</summary>
    internal Evidence? Evidence { get; init; }

    internal Timeline? Timeline { get; init; }

    internal bool IsStep(int mode) => Timeline?.Steps.Any(step => step.Mode == mode) == true;

    /// <inheritdoc cref="EvidenceBinder.Negated"/>
    internal int[] Negated { get; init; } = [];

    /// <summary>
    /// What is valid but worth a look, such as a limit state that the system leaves out. Results pass these on.
    /// </summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>Each variable's family and keys as numbers, after the overrides.</summary>
    internal IReadOnlyList<Marginal> Marginals { get; init; } = [];

    /// <summary>What each definition is in the graph: a constant, or a node.</summary>
    internal IReadOnlyList<(string Name, Node Value)> Definitions { get; init; } = [];

    /// <summary>Reads a model file in TOML or JSON, in any common encoding.</summary>
    /// <exception cref="ModelException">The model is not valid.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Model Load(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return Load(stream, path);
    }

    /// <summary>Reads a model in TOML or JSON from the rest of a stream, which stays open.</summary>
    /// <param name="stream">The bytes, in any common encoding.</param>
    /// <param name="fileName">What error messages call it.</param>
    /// <exception cref="ModelException">The model is not valid.</exception>
    public static Model Load(Stream stream, string? fileName = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Parse(TextDecoder.Read(stream, ModelLimits.FileBytes) ?? throw ModelReader.TooLarge(fileName), fileName);
    }

    /// <summary>Reads a model from text in TOML or JSON.</summary>
    /// <param name="text">The content of a model file.</param>
    /// <param name="fileName">What error messages call it.</param>
    /// <exception cref="ModelException">The model is not valid.</exception>
    public static Model Parse(string text, string? fileName = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        var errors = new ErrorLog(fileName);
        return ModelCompiler.Compile(ModelReader.Read(text, fileName, errors), errors);
    }

    /// <summary>
    /// This model with another value for a parameter, or for a variable's key such as <c>load.cov</c>. Setting
    /// <c>cov</c> replaces <c>sd</c> and the other way round; setting <c>mean</c> keeps whichever was given. The name
    /// of a family changes all its members.
    /// </summary>
    /// <exception cref="ModelException">The name is unknown, or the value makes the model invalid.</exception>
    public Model With(string name, double value) => With([new Override(name, value)]);

    /// <summary>
    /// This model with another distribution for a variable or a family. A constant loses its correlations.
    /// </summary>
    /// <exception cref="ModelException">The name is unknown, or a correlation is now out of reach.</exception>
    public Model With(string name, Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        return With([new Override(name, double.NaN, distribution)]);
    }

    internal Correlation CorrelationOf(CorrelatedPair pair) =>
        new(Variables[pair.First].Name, Variables[pair.Second].Name, pair.Rho)
        {
            Kind = pair.Kind,
            NormalRho = pair.InCopula,
        };

    /// <summary>Makes several changes at once, so that only the last state need be valid.</summary>
    internal Model With(IEnumerable<Override> changes)
    {
        List<Override> overrides = [.. Overrides];
        foreach (Override change in changes)
        {
            ArgumentNullException.ThrowIfNull(change.Name, "name");
            if (overrides.Count > 0 && overrides[^1].Name == change.Name)
            {
                overrides.RemoveAt(overrides.Count - 1);
            }

            overrides.Add(change);
        }

        return ModelCompiler.Compile(Definition with { Overrides = [.. overrides] }, new ErrorLog(Source?.Name), this);
    }

    /// <summary>This model with its calls made by other solvers, or by its own delegates.</summary>
    internal Model WithSolvers(ISolvers? solvers) => solvers == Definition.Solvers
        ? this
        : ModelCompiler.Compile(Definition with { Solvers = solvers }, new ErrorLog(Source?.Name), this);

    /// <summary>
    /// The present value of what <see cref="With(string, double)"/> would change; for a family, its first member's.
    /// </summary>
    internal double? ValueOf(string name)
    {
        (string owner, string? key) = Marginal.SplitKey(name);
        if (key is null)
        {
            return Parameters.FirstOrDefault(parameter => IsOwner(parameter.Key)) is { Key: not null } found
                ? found.Value
                : null;
        }

        return Marginals.Where((_, i) => IsOwner(Variables[i].Name)).FirstOrDefault()?.ValueOf(key);

        bool IsOwner(string candidate) =>
            candidate == owner || candidate.StartsWith(owner + "[", StringComparison.Ordinal);
    }
}
