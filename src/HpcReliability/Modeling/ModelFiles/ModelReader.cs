using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>
/// Turns a document into a <see cref="ModelDefinition"/>. No key goes unread: what it does not know is an error.
/// </summary>
internal sealed class ModelReader(ModelDefinition model, ErrorLog errors)
{
    /// <summary>The version of the format, which a file may state as <c>schema = 1</c>.</summary>
    public const int Version = 1;

    private static readonly string[] Settings = ["title", "undefined", "schema", "$schema"];
    private static readonly string[] Sections =
        ["parameters", "variables", "define", "limit_states", "system", "correlation", "observation", "external"];

    private readonly ItemReader items = new(errors);

    /// <summary>
    /// Logs the errors of single entries, and throws if so much is unreadable that names would seem unknown.
    /// </summary>
    public static ModelDefinition Read(string text, string? fileName, ErrorLog errors)
    {
        text = text.Length <= ModelLimits.FileBytes ? TextDecoder.Tidy(text) : throw TooLarge(fileName);
        if (text.Contains('\0'))
        {
            throw errors.Fatal(1, "this is not a text file; a model is written in TOML or JSON");
        }

        var parser = new DocumentParser(text, errors);
        TableItem root = parser.Parse();
        var model = new ModelDefinition { Source = new ModelSource(fileName, text, parser.IsJson) };
        if (!new ModelReader(model, errors).ReadRoot(root) || parser.LostContent)
        {
            errors.ThrowIfAny();
        }

        return model;
    }

    public static ModelException TooLarge(string? fileName) =>
        new ErrorLog(fileName).Fatal(0, $"the file is larger than the limit of {ModelLimits.FileBytes >> 20} MB");

    private bool ReadRoot(TableItem root)
    {
        bool complete = true;
        List<Entry> system = [];
        string[] known = [.. Settings, .. Sections];
        foreach (Entry entry in items.Keyed(root.Entries, known, mayRepeat: Sections, keepNearest: true))
        {
            switch (entry.Key)
            {
                case "title":
                    model.Title = items.Text(entry) ?? "";
                    break;
                case "undefined":
                    model.Undefined = items.Choice(entry, ["fails", "safe"]) == "safe"
                        ? UndefinedSamples.Safe
                        : UndefinedSamples.Fails;
                    break;
                case "schema" when items.Number(entry.Value, "schema") is { } version && version != Version:
                    throw errors.Fatal(
                        entry.Line,
                        $"the file has schema {NumberText.Show(version)}, but this version reads only {Version}");
                case "parameters":
                    ReadNamed(entry, ReadParameter);
                    break;
                case "variables":
                    var variables = new VariableReader(items, errors);
                    ReadNamed(entry, (declaration, value) => model.Variables.Add(variables.Read(declaration, value)));
                    break;
                case "define" or "limit_states":
                    List<FormulaEntry> formulas = entry.Key == "define" ? model.Definitions : model.LimitStates;
                    Syntax syntax = entry.Key == "define" ? Syntax.Formula : Syntax.LimitState;
                    ReadNamed(entry, (declaration, value) => formulas.Add(ReadFormula(declaration, value, syntax)));
                    break;
                case "external":
                    complete &= new ExternalReader(model, items, errors).Read(entry);
                    break;
                case "system":
                    system.AddRange(items.Table(entry.Value, "system")?.Entries ?? []);
                    break;
                case "correlation":
                    var correlations = new CorrelationReader(model, items, errors);
                    (entry.Value is ListItem list ? list.Items : [entry.Value]).ForEach(correlations.Read);
                    break;
                case "observation":
                    var observations = new ObservationReader(model, items, errors);
                    (entry.Value is ListItem all ? all.Items : [entry.Value]).ForEach(observations.Read);
                    break;
                case "":
                    complete &= entry.Value is not TableItem;
                    break;
            }
        }

        system.RemoveAll(RefuseKindOfSystem);
        items.Keyed(system, ["fails", "given", "over_time"]).ForEach(ReadSystemKey);
        return complete;
    }

    private void ReadSystemKey(Entry entry)
    {
        if (entry.Key == "over_time")
        {
            string? family = items.Text(entry);
            model.OverTime = family is null ? null : new Reference(Typography.Plain(family).Trim(), null, entry.Line);
            return;
        }

        FormulaEntry formula = ReadFormula(new Declaration(entry.Key, null, entry.Line), entry.Value, Syntax.System);
        (model.System, model.Given) = entry.Key == "fails" ? (formula, model.Given) : (model.System, formula);
    }

    private bool RefuseKindOfSystem(Entry entry)
    {
        string? kind = entry.Value is TextItem { Text: var text } && Spelling.Match(entry.Key, ["fails"]) is null
            ? Spelling.Match(text, ["series", "parallel"])
            : null;
        if (kind is not null)
        {
            IEnumerable<string> modes = model.LimitStates.Select(mode => mode.Declaration.Name).Distinct();
            errors.Add(entry.Line, $"unknown key {Spelling.Quote(entry.Key)}; " + (kind == "series"
                ? "remove the line, since limit states are in series unless 'fails' says otherwise"
                : $"for a parallel system write fails = \"all({Spelling.Few([.. modes])})\""));
        }

        return kind is not null;
    }

    private void ReadNamed(Entry section, Action<Declaration, Item> read)
    {
        foreach (Entry entry in items.Table(section.Value, section.Key)?.Entries ?? [])
        {
            // In TOML, a line after a header belongs to that table, however it is meant.
            if (entry.Value is TextItem { Text: var text } && (entry.Key.ToLowerInvariant(), text.ToLowerInvariant())
                is ("undefined", "fails" or "safe"))
            {
                errors.Add(
                    entry.Line,
                    $"'undefined' belongs at the top of the file, before [{section.Key}] and any other table");
                continue;
            }

            try
            {
                Declaration declaration = section.Key == "limit_states"
                    ? FormulaParser.ParseLimitStateName(entry.Key, entry.Line)
                    : FormulaParser.ParseDeclaration(entry.Key, entry.Line);
                read(declaration, entry.Value);
            }
            catch (FormulaException error)
            {
                errors.Add(error.Line, error.Message);
            }
        }
    }

    private void ReadParameter(Declaration declaration, Item value)
    {
        string what = $"the parameter {Spelling.Quote(declaration.Name)}";
        if (value is not ListItem { Items.Count: > 0 } list || declaration.Range is not null)
        {
            model.Parameters.Add(new ParameterEntry(declaration, items.Number(value, what) ?? double.NaN));
            return;
        }

        List<double> values = list.Items.ConvertAll(item => items.Number(item, what) ?? double.NaN);
        model.Parameters.AddRange(ParameterEntry.OfList(declaration, values)
            .Select(member => member with { HasDoubtfulCommas = list.HasDoubtfulCommas }));
    }

    private FormulaEntry ReadFormula(Declaration declaration, Item value, Syntax syntax) => new(
        declaration, (value as TextItem)?.Text ?? "", items.Formula(value, Spelling.Quote(declaration.Name), syntax));
}
