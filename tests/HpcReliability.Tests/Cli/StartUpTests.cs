using System.Reflection;
using System.Runtime.Loader;
using HpcReliability.Cli;

namespace HpcReliability.Tests.Cli;

/// <summary>Each assembly that is loaded slows the start, so the large ones must wait until they are needed.</summary>
public class StartUpTests
{
    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [InlineData("csv")]
    public void APlainVerifyLoadsOnlyOurOwnAssemblies(string format) =>
        Assert.Empty(ForeignAssembliesOfVerify($"--format={format}"));

    [Fact]
    public void AReportLoadsThePlottingLibrary()
    {
        using var scratch = new Scratch();
        Assert.Equal(["OxyPlot"], ForeignAssembliesOfVerify($"--report={scratch.PathOf("report.html")}"));
    }

    private static string[] ForeignAssembliesOfVerify(string option)
    {
        var context = new FreshContext();
        Assembly tool = context.LoadFromAssemblyPath(Hpcrel.Dll);
        object terminal = Activator.CreateInstance(
            tool.GetType(typeof(Terminal).FullName), () => Stream.Null, TextWriter.Null, TextWriter.Null,
            CancellationToken.None);
        string[] args = ["verify", Repository.PathOf("examples/tie-rod.toml"), "--cov=0.1", option];
        Assert.Equal(0, tool.GetType(typeof(Tool).FullName).GetMethod(nameof(Tool.Run)).Invoke(null, [args, terminal]));
        return [.. context.Assemblies.Where(assembly => !assembly.IsDynamic && assembly != tool)
            .Select(assembly => assembly.GetName().Name)
            .Where(name => !name.StartsWith("HpcReliability", StringComparison.Ordinal))];
    }

    /// <summary>Loads its own copy of all but the runtime, whatever other tests have loaded.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName assemblyName)
        {
            string path = Path.Combine(AppContext.BaseDirectory, $"{assemblyName.Name}.dll");
            return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
        }
    }
}
