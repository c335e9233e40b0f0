using System.Text.Json;
using CsCheck;

namespace HpcReliability.Tests.Reporting.Api;

public class ResultFormatsTests
{
    private static readonly string TieRod = Repository.PathOf("examples/tie-rod.toml");
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.05, Seed = 3 };

    private static readonly Dictionary<string, Func<Model, Result>> Analyses = new()
    {
        ["verify"] = model => Reliability.Verify(model, Rough),
        ["run --method=sorm"] = model => Reliability.Run(model, Method.Sorm, Rough),
        ["run --method=importance"] = model => Reliability.Run(model, Method.Importance, Rough),
        ["system"] = model => Reliability.AnalyzeSystem(model, Rough),
        ["sensitivity"] = model => Reliability.Sensitivity(model, Rough),
        ["sweep --vary=diameter=19,21"] = model => Reliability.Sweep(model, [new("diameter", 19, 21)], null, Rough),
        ["sweep --vary=diameter=19,21 --method=form"] = model =>
            Reliability.Sweep(model, [new("diameter", 19, 21)], Method.Form, Rough),
        ["design --solve=diameter --beta=3 --form-only"] = model =>
            Reliability.Design(model, new("diameter", 3) { Basis = DesignBasis.FormOnly }, Rough),
        ["design --solve=diameter --beta=3 --range=1:2"] = model =>
            Reliability.Design(model, new("diameter", 3) { Range = new(1, 2) }, Rough),
        ["design --solve=diameter --beta=3 --sampled --characteristic=strength=5% --characteristic=load=2sd"] = model =>
            Reliability.Design(model, new("diameter", 3)
            {
                Basis = DesignBasis.Sampled,
                Characteristics = new Dictionary<string, Characteristic>
                {
                    ["strength"] = Characteristic.Fractile(0.05),
                    ["load"] = Characteristic.Deviations(2),
                },
            }, Rough),
    };

    public static TheoryData<string> Commands => [.. Analyses.Keys];

    [Theory]
    [MemberData(nameof(Commands))]
    public void TheLibrarySaysWhatTheToolSaysAndTheToolRepeatsIt(string command)
    {
        Result result = Analyses[command](Model.Load(TieRod).With("load.cov", 0.22));
        string[] args = [.. command.Split(' '), TieRod, "--cov=0.05", "--seed=3", "--set=load.cov=0.22"];
        ToolOutput ours = new(0, result.ToJson(), ""), tools = Hpcrel.Run([.. args, "--format=json"]);

        ResultSchema.AssertConforms(ours);
        Assert.Equal(tools.OutsideRun, ours.OutsideRun);
        Assert.Equal(tools["run.options"].GetRawText(), ours["run.options"].GetRawText());
        Assert.Equal(Hpcrel.Run([.. args, "--format=csv"]).Out, result.ToCsv());
        Assert.Equal(BeforeTheTime(Hpcrel.Run(args).Out), BeforeTheTime(result.ToText()));
        Assert.StartsWith("SAME", Hpcrel.Pipe(ours.Out, "repeat", "-").Out);

        static string BeforeTheTime(string text) => text[..text.LastIndexOf(" of g in ", StringComparison.Ordinal)];
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void ADelegateHasEveryFormatAndIsNeverCalledForOne(string command)
    {
        int calls = 0;
        Model model = Built().LimitState("yielding", Margin, "strength", "diameter", "load").Build();
        Result result = Analyses[command](model);
        int callsOfAnalysis = calls;

        Assert.Empty(ResultSchema.Violations(JsonElement.Parse(result.ToJson())));
        Assert.Contains("Untitled model", result.ToText());
        Assert.Contains("status", result.ToCsv());
        Assert.Contains("The model was built in C#", result.ToHtml());
        Assert.Equal(callsOfAnalysis, calls);

        double Margin(double[] x)
        {
            calls++;
            return x[0] * Math.PI * x[1] * x[1] / 4 - x[2];
        }
    }

    [Fact]
    public void ABuiltModelIsReportedWithItsFormulasAndCharts()
    {
        Verification result = Reliability.Verify(Built().LimitState("<b>", "strength * 300 - load").Build(), Rough);
        string page = result.ToHtml();
        Assert.Contains("strength * 300 - load", page);
        Assert.Contains("In standard normal space", page);
        Assert.DoesNotContain("<b>", page);
        AssertRefused(result, "built in C#");
    }

    [Fact]
    public void AReplacedDistributionIsRecorded()
    {
        Model model = Model.Parse(File.ReadAllText(TieRod)).With("load", Distribution.Normal(4e4, 5e3));
        MethodResult result = Reliability.Run(model, Method.Form);
        Assert.Contains($"with load = {Distribution.Normal(4e4, 5e3)}", result.ToText().ReplaceLineEndings(" "));
        AssertRefused(result, "replaced in C#");
    }

    [Fact]
    public void AResultInsideAnotherHasItsOwnModelAndTheCallsOfTheWhole()
    {
        Model model = Model.Load(TieRod);
        DesignResult design = Reliability.Design(model, new("diameter", 3), Rough);
        SystemAnalysis system = Reliability.AnalyzeSystem(model, Rough);
        SensitivityAnalysis sensitivity = Reliability.Sensitivity(model, Rough);
        VariableSensitivity omitted = sensitivity.Variables[0];
        Assert.All<(Result Whole, Verification Step)>(
            [
                (design, design.Verification), (system, system.Verification), (sensitivity, sensitivity.Verification),
                (sensitivity, omitted.Omission.Verification),
            ],
            pair =>
            {
                Assert.Equal(pair.Whole.Calls, JsonOf(pair.Step).Number("calls"));
                Assert.Contains("for the whole", pair.Step.ToHtml());
                AssertRefused(pair.Step, "one step of");
            });
        Assert.Equal(design.Value, JsonOf(design.Verification).Number("run.overrides.0.value"));
        Assert.Equal(omitted.Name, JsonOf(omitted.Omission.Verification)["run.overrides.0.name"].GetString());
    }

    [Fact]
    public void AnyCharacteristicRuleIsRecordedAsTheCommandLineSpellsIt()
    {
        Model model = Model.Load(TieRod);
        Gen.Select(Gen.Int[1, 99], Gen.Int[-30, 30]).Sample(
            (percent, tenths) =>
            {
                Assert.Equal($"load={percent}%", Recorded(Characteristic.Fractile(percent / 100.0)));
                Assert.Equal($"load={tenths / 10.0}sd", Recorded(Characteristic.Deviations(tenths / 10.0)));
                Assert.Equal($"load={tenths}", Recorded(Characteristic.Fixed(tenths)));
            },
            seed: "0000000000a1", iter: 20, threads: 1);

        string Recorded(Characteristic rule) => JsonOf(Reliability.Design(model, new("diameter", 3)
        {
            Basis = DesignBasis.FormOnly,
            Characteristics = new Dictionary<string, Characteristic> { ["load"] = rule },
        }))["run.options.characteristic.0"].GetString();
    }

    private static ModelBuilder Built() => new ModelBuilder()
        .Parameter("diameter", 20)
        .Variable("strength", Distribution.Lognormal(300, 30))
        .Variable("load", Distribution.Gumbel(40e3, 8e3));

    private static ToolOutput JsonOf(Result result) => new(0, result.ToJson(), "");

    private static void AssertRefused(Result result, string cause)
    {
        ResultSchema.AssertConforms(JsonOf(result));
        ToolOutput repeated = Hpcrel.Pipe(result.ToJson(), "repeat", "-");
        Assert.Equal(2, repeated.Exit);
        Assert.Contains(cause, repeated.Error);
    }
}
