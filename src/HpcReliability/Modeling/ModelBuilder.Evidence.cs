using HpcReliability.Modeling;
using HpcReliability.Modeling.Formulas;

namespace HpcReliability;

public sealed partial class ModelBuilder
{
    /// <summary>
    /// Says what is known to have happened, in the language of <see cref="FailsWhen"/>: <c>!proof</c> for a proof load
    /// that held. Every probability is then conditional on it.
    /// </summary>
    public ModelBuilder Given(string evidence)
    {
        ArgumentNullException.ThrowIfNull(evidence);
        return Add("given", declaration =>
            definition.Given = new FormulaEntry(declaration, evidence, FormulaParser.ParseSystem(evidence, 0)));
    }

    /// <summary>Adds a measurement with a normal error. Every probability is then conditional on it.</summary>
    /// <param name="of">What was measured: a variable, a definition or a formula.</param>
    /// <param name="value">The reading.</param>
    /// <param name="sd">The standard deviation of its error.</param>
    public ModelBuilder Observation(string of, double value, double sd) =>
        Observation(of, () => (new Literal(value), new Literal(sd)));

    /// <summary>
    /// Adds a measurement whose reading and error are formulas of parameters, which a sweep can vary.
    /// </summary>
    /// <inheritdoc cref="Observation(string, double, double)" path="/param"/>
    public ModelBuilder Observation(string of, string value, string sd)
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(sd);
        return Observation(of, () => (FormulaParser.ParseFormula(value, 0), FormulaParser.ParseFormula(sd, 0)));
    }

    /// <summary>Names a family of limit states in order of time, for <see cref="SystemAnalysis.OverTime"/>.</summary>
    public ModelBuilder OverTime(string family)
    {
        ArgumentNullException.ThrowIfNull(family);
        definition.OverTime = new Reference(family.Trim(), null, 0);
        return this;
    }

    private ModelBuilder Observation(string of, Func<(Expression Value, Expression Sd)> reading)
    {
        ArgumentNullException.ThrowIfNull(of);
        return Add("observation", _ =>
        {
            (Expression value, Expression sd) = reading();
            definition.Observations.Add(new ObservationEntry(of, FormulaParser.ParseFormula(of, 0), value, sd, 0));
        });
    }
}
