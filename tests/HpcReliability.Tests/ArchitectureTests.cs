using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HpcReliability.Tests;

/// <summary>Keeps the statements of docs/architecture.md true.</summary>
public sealed partial class ArchitectureTests
{
    private const string Library = "src/HpcReliability", Reporting = "src/HpcReliability.Reporting";
    private const string Tool = "src/HpcReliability.Cli", Tests = "tests/HpcReliability.Tests";

    /// <summary>Each folder may use those of earlier rows. A dot is the project's own folder.</summary>
    private static readonly Dictionary<string, string[][]> Layers = new()
    {
        [Library] =
        [
            ["Text"], ["Numerics"], ["Compilation"], ["Modeling"], ["Jobs"], ["Approximations", "Proofs"], ["Backends"],
            ["Execution"], ["Sampling"], ["Analyses"], ["Api"],
        ],
        [Reporting] = [["Formats"], ["Charts", "Summaries"], ["Sections"], ["Answers"], ["Documents"], ["Api"]],
        [Tool] =
            [["Shell"], ["LongRuns", "Arguments"], ["Dispatch"], ["Bench", "Repeating"], ["Commands"], ["."], ["Mpi"]],
    };

    private static readonly Dictionary<string, Lazy<Use[]>> Uses = new()
    {
        [Library] = new(() => FindUses(Library, typeof(Model))),
        [Reporting] = new(() => FindUses(Reporting, typeof(ResultFormats))),
        [Tool] = new(() => FindUses(Tool, typeof(Terminal))),
    };

    [Theory]
    [InlineData(Library)]
    [InlineData(Reporting)]
    [InlineData(Tool)]
    public void EachLayerUsesOnlyEarlierOnes(string project)
    {
        Use[] across = Array.FindAll(Uses[project].Value, use => Top(use.From) != Top(use.To));
        Assert.NotEmpty(across);
        Assert.DoesNotContain(across, use => Rank(project, use.To) >= Rank(project, use.From));
    }

    [Fact]
    public void OnlyExecutionKnowsTheBackEnds()
    {
        var uses = Uses[Library].Value.Where(use => Top(use.To) == "Backends" && Top(use.From) != "Backends");
        Assert.Equal(["Execution"], uses.Select(use => use.From).Distinct());
    }

    [Fact]
    public void OnlyChartsKnowThePlottingLibrary() => Assert.Equal(
        ["Charts"],
        SourcesOf(Reporting).Where(source => source.Text.Contains("OxyPlot")).Select(each => each.Folder).Distinct());

    /// <summary>A folder and those inside it may know each other, as a base class knows its factories.</summary>
    [Fact]
    public void FoldersSideBySideFormNoCycle()
    {
        HashSet<(string From, string To)> edges = [];
        foreach (Use use in Uses[Library].Value)
        {
            string[] from = use.From.Split('/'), to = use.To.Split('/');
            int common = from.AsSpan().CommonPrefixLength(to);
            if (common < Math.Min(from.Length, to.Length))
            {
                edges.Add((string.Join('/', from[..(common + 1)]), string.Join('/', to[..(common + 1)])));
            }
        }

        Assert.Contains(("Analyses/Sweeps", "Analyses/Verifying"), edges);
        while (edges.RemoveWhere(edge => !edges.Any(next => next.From == edge.To)) > 0)
        {
            // What is left once all dead ends are gone leads into a cycle.
        }

        Assert.Empty(edges);
    }

    /// <summary>Public types keep the one namespace that users import, whatever their folder.</summary>
    [Theory]
    [InlineData(Library, "HpcReliability")]
    [InlineData(Reporting, "HpcReliability.Reporting")]
    [InlineData(Tool, "HpcReliability.Cli")]
    [InlineData(Tests, "HpcReliability.Tests")]
    public void NamespacesAreFolders(string project, string root) => Assert.All(SourcesOf(project), source =>
    {
        bool isPublic = project != Tests && Declaration().Matches(source.Text).Any(m => m.Groups[1].Value == "public");
        string own = source.Folder == "." ? root : $"{root}.{source.Folder.Replace('/', '.')}";
        Assert.Contains($"namespace {(isPublic ? "HpcReliability" : own)};", source.Text);
    });

    [Fact]
    public void EachTestFolderMirrorsOneOfTheSource()
    {
        IEnumerable<string> folders = SourcesOf(Tests).Select(source => source.Folder).Distinct();
        Assert.All(folders.Except(["Support", "Released"]), folder => Assert.Contains(
            [
                $"{Library}/{folder}", $"{Library}.{folder}", $"kernels/HpcReliability.{folder}",
                $"benchmarks/HpcReliability.{folder}",
            ],
            (string path) => Directory.Exists(Repository.PathOf(path))));
    }

    private static string Top(string folder) => folder.Split('/')[0];

    private static int Rank(string project, string folder) =>
        Array.FindIndex(Layers[project], layer => layer.Contains(Top(folder))) is >= 0 and var rank
            ? rank
            : throw new InvalidOperationException($"The folder {folder} has no layer.");

    /// <summary>All but the entry point, which has no namespace and may use every folder.</summary>
    private static IEnumerable<(string Folder, string Text)> SourcesOf(string project) => Directory
        .EnumerateFiles(Repository.PathOf(project), "*.cs", SearchOption.AllDirectories)
        .Where(path => Path.GetFileName(path) != "Program.cs")
        .Select(path => (
            Folder: Path.GetRelativePath(Repository.PathOf(project), Path.GetDirectoryName(path)).Replace('\\', '/'),
            Text: File.ReadAllText(path)))
        .Where(source => Top(source.Folder) is not ("bin" or "obj"));

    /// <summary>The compiled code shows every use but that of a constant, which needs a using directive.</summary>
    private static Use[] FindUses(string project, System.Type anyType)
    {
        string prefix = Path.GetFileName(project) + ".";
        Dictionary<string, string> folders = [];
        List<Use> uses = [];
        foreach ((string folder, string text) in SourcesOf(project))
        {
            string space = Namespace().Match(text).Groups[1].Value;
            foreach (Match type in Declaration().Matches(text))
            {
                folders[$"{space}.{type.Groups[2]}"] = folder;
            }

            uses.AddRange(Import().Matches(text)
                .Select(import => import.Groups[1].Value)
                .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
                .Select(name => new Use(folder, name[prefix.Length..].Replace('.', '/'), $"using {name}"))
                .Where(use => Top(use.To) is not ("Kernels" or "LimitStates")));
        }

        Architecture library = new ArchLoader().LoadAssembly(anyType.Assembly).Build();
        foreach (var dependency in library.Types.SelectMany(type => type.Dependencies))
        {
            if (FolderOf(dependency.Origin) is { } from && FolderOf(dependency.Target) is { } to)
            {
                uses.Add(new Use(from, to, $"{dependency.Origin.Name} uses {dependency.Target.Name}"));
            }
        }

        return [.. uses.Distinct()];

        string FolderOf(IType type) => folders.GetValueOrDefault(type.FullName.Split('+', '`', '/', '[', '&')[0]);
    }

    [GeneratedRegex(
        @"^(internal|public)[a-z ]* (?:class|struct|record|enum|interface) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Import();

    private sealed record Use(string From, string To, string Where);
}
