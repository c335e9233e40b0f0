using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Tests.Support;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace HpcReliability.Tests.Text;

/// <summary>The list of codes, the code that raises them, their cases and their page must agree.</summary>
public class WarningTests
{
    private static readonly string[] Codes =
    [
        .. typeof(WarningCodes).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (string)field.GetValue(null)!).Order(),
    ];

    public static TheoryData<string, int> Cases => [.. WarningCases.All.Select((one, i) => (one.Code, i))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void ACaseRaisesItsWarningWithItsStatus(string code, int index)
    {
        WarningCase expected = WarningCases.All[index];
        Result result = expected.Run();

        Assert.Equal([code], result.Warnings.Select(warning => warning.Code).Except(expected.Beside));
        Assert.Equal(expected.Status, result.Status);
    }

    [Fact]
    public void EveryCodeHasACase() => Assert.Equal(Codes, WarningCases.All.Select(one => one.Code).Distinct().Order());

    [Fact]
    public void EveryCodeHasALineInTheManualWithItsStatus()
    {
        Match[] rows = [.. File.ReadLines(Repository.PathOf("docs/warnings.md"))
            .Select(line => Regex.Match(line, @"^\| `(?<code>[a-z-]+)` \| (?<status>[^|]+) \| [^|]+ \| [^|]+ \|$"))
            .Where(row => row.Success)];

        Assert.Equal(Codes, rows.Select(row => row.Groups["code"].Value).Order());
        Assert.All(WarningCases.All, one => Assert.Contains(
            one.Status.ToString(),
            rows.Single(row => row.Groups["code"].Value == one.Code).Groups["status"].Value,
            StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public void OnlyListedCodesAreRaised()
    {
        string[] strays = [.. Directory.GetFiles(AppContext.BaseDirectory, "HpcReliability*.dll")
            .Append(Path.Combine(AppContext.BaseDirectory, "hpcrel.dll"))
            .SelectMany(MethodsWithUnlistedCodes)];

        Assert.Equal([$"{typeof(WarningTests).FullName}.{nameof(Stray)}"], strays);
    }

    /// <summary>The one method that the search must find.</summary>
    internal static Warning[] Stray() => [new(WarningCodes.HeavyTail, "Listed."), new("made-up", "Not listed.")];

    /// <summary>
    /// Constants are compiled into their uses. So a method must load a listed code, or one that it was given, for each
    /// call that takes a code. This reads the compiled code, where a <c>new(...)</c> or a <c>with</c> cannot hide.
    /// </summary>
    private static string[] MethodsWithUnlistedCodes(string path)
    {
        using var module = ModuleDefinition.ReadModule(path);
        return
        [
            .. from type in module.GetTypes()
               from method in type.Methods
               where method.HasBody
               let steps = method.Body.Instructions
               where steps.Count(TakesCode) > steps.Count(LoadsListedCode) + method.Parameters.Count(IsCode)
               select $"{type.FullName}.{method.Name}",
        ];
    }

    private static bool TakesCode(Instruction step) => step.Operand is MethodReference called
        && (called.DeclaringType.FullName == typeof(Warning).FullName
            ? called is { Name: "set_Code" } or { Name: ".ctor", Parameters.Count: 2 }
            : called is MethodDefinition { Module.Name: "HpcReliability.dll" } && called.Parameters.Any(IsCode));

    private static bool IsCode(ParameterDefinition parameter) =>
        parameter is { Name: "code", ParameterType.Name: "String" };

    private static bool LoadsListedCode(Instruction step) => step.Operand is string text && Codes.Contains(text);
}
