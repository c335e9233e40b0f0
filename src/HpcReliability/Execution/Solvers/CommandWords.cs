using System.Text;

namespace HpcReliability.Execution.Solvers;

/// <summary>Splits a command into a program and its arguments, with quotes as in a POSIX shell.</summary>
internal static class CommandWords
{
    private const string ShellOperators = "|&;<>";

    /// <exception cref="FormatException">It is empty, has an open quote, or needs a shell.</exception>
    public static string[] Split(string command)
    {
        List<string> words = [];
        StringBuilder? word = null;
        char? quote = null;
        for (int i = 0; i < command.Length; i++)
        {
            char sign = command[i];
            if (quote is null && char.IsWhiteSpace(sign))
            {
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }

            word ??= new StringBuilder();
            if (sign == quote || (quote is null && sign is '"' or '\''))
            {
                quote = quote is null ? sign : null;
            }
            else if (quote is null && ShellOperators.Contains(sign))
            {
                throw new FormatException(
                    $"No shell reads the command, so '{sign}' has no meaning. Use a script, or sh -c '...'.");
            }
            else
            {
                // Any other backslash stays, since it separates folders on Windows.
                bool escapes = sign == '\\' && i + 1 < command.Length
                    && (quote, command[i + 1]) is (null, ' ' or '"' or '\'') or ('"', '"');
                word.Append(escapes ? command[++i] : sign);
            }
        }

        words.AddRange(word is null ? [] : [word.ToString()]);
        return quote is not null ? throw new FormatException($"The command has a {quote} that is not closed.")
            : words is [] or ["", ..] ? throw new FormatException("The command names no program.")
            : [.. words];
    }
}
