using System.Security.Cryptography;
using System.Text;

namespace HpcReliability.Tests.Released;

/// <summary>
/// The analyzer RS0017 fails the build if a listed name is gone from the code. These tests close the ways round it.
/// </summary>
public sealed class PublicNameTests
{
    private static readonly string[] Folders = ["kernels", "src"];

    /// <summary>A later release appends its names to the list, and a row to this test. No row ever changes.</summary>
    [Theory]
    [InlineData("kernels/HpcReliability.Kernels", 83, "9d575439d703de1c770aeb39f494b37e")]
    [InlineData("kernels/HpcReliability.LimitStates", 211, "6a0b3fed7a645684408789d990e2814f")]
    [InlineData("src/HpcReliability", 562, "6e1bbdb9f73d4fd8619b9b47dfe3aa49")]
    public void TheReleasedNamesStayListed(string project, int lines, string startOfSha256)
    {
        string[] listed = File.ReadAllLines(Repository.PathOf($"{project}/PublicAPI.Shipped.txt"));
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(listed.Take(lines).Select(line => line + "\n")));
        Assert.StartsWith(startOfSha256, Convert.ToHexStringLower(SHA256.HashData(text)));
    }

    [Fact]
    public void NoNameIsMarkedAsRemoved() => AssertNoneHas("*REMOVED*", InProjects("PublicAPI.*.txt"));

    [Fact]
    public void TheAnalyzerIsNotSilenced() => AssertNoneHas("RS0017", [
        .. InProjects("*.csproj"), .. InProjects(".editorconfig"), Repository.PathOf(".editorconfig"),
        .. Directory.GetFiles(Repository.Root, "Directory.Build.*")]);

    private static string[] InProjects(string pattern) => [.. Folders
        .SelectMany(folder => Directory.GetDirectories(Repository.PathOf(folder)))
        .SelectMany(project => Directory.GetFiles(project, pattern))];

    private static void AssertNoneHas(string text, string[] files)
    {
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.DoesNotContain(text, File.ReadAllText(file)));
    }
}
