using System.Globalization;
using HpcReliability.Problems;

const string Usage = "Usage: FOLDER --seed S [--count N] [--family NAME] [--form NAME] [--common]";
try
{
    Queue<string> rest = new(args);
    (string? folder, int? seed, ProblemOptions options) = (null, null, new());
    while (rest.TryDequeue(out string? word))
    {
        switch (word)
        {
            case "--seed": seed = Number(word); break;
            case "--count": options = options with { Count = Number(word) }; break;
            case "--family": options = options with { Family = Value(word) }; break;
            case "--form": options = options with { Form = Value(word) }; break;
            case "--common": options = options with { Common = true }; break;
            case [not '-', ..] when folder is null: folder = word; break;
            default: throw new ArgumentException($"Unexpected '{word}'.");
        }
    }

    if (folder is null || seed is null)
    {
        throw new ArgumentException("A folder and a seed are needed.");
    }

    Generator.Write(folder, Generator.Draw(seed.Value, options));
    Console.WriteLine($"Wrote {options.Count} problems to {folder}");
    return 0;

    string Value(string flag) =>
        rest.TryDequeue(out string? value) ? value : throw new ArgumentException($"{flag} needs a value.");

    int Number(string flag) => int.TryParse(Value(flag), NumberStyles.None, CultureInfo.InvariantCulture, out int n)
        ? n
        : throw new ArgumentException($"{flag} needs a whole number from 0 to {int.MaxValue}.");
}
catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"{error.Message}\n{Usage}");
    return 2;
}
