using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>
/// Reads TOML, and JSON as one inline table. It is no library's parser because it must take what those refuse:
/// bare keys in any script, typographic quotes and signs, <c>10%</c>, and Python's <c>Infinity</c>. It also goes on
/// after an error, and costs a short run little time. The tests compare it with Tomlyn.
/// </summary>
internal sealed class DocumentParser(string text, ErrorLog errors)
{
    private readonly Scanner scanner = new(text);
    private int values;

    /// <summary>Whether an error left a part of the file unread, so that names may only seem to be missing.</summary>
    public bool LostContent { get; private set; }

    public bool IsJson { get; private set; }

    public TableItem Parse()
    {
        scanner.SkipBlankLines();
        IsJson = scanner.Next == '{';
        return IsJson ? ParseJson() : ParseToml();
    }

    private TableItem ParseJson()
    {
        var root = new TableItem(scanner.Line);
        try
        {
            ReadInlineTable(root, depth: 1);
            scanner.SkipBlankLines();
            return scanner.AtEnd ? root : throw scanner.Expected("the end of the file");
        }
        catch (FormulaException error)
        {
            errors.Add(error.Line, error.Message);
            LostContent = true;
            return root;
        }
    }

    private TableItem ParseToml()
    {
        var root = new TableItem(1);
        for (TableItem table = root; !scanner.AtEnd; scanner.SkipBlankLines())
        {
            int line = scanner.Line;
            try
            {
                if (scanner.Take('['))
                {
                    // If the header is broken, its entries go nowhere.
                    (table, bool lostBefore, LostContent) = (new TableItem(line), LostContent, true);
                    (table, LostContent) = (ReadHeader(root), lostBefore);
                }
                else
                {
                    ReadEntry(table, depth: 0);
                }

                scanner.SkipBlanks();
                if (scanner.Next != '\n')
                {
                    throw scanner.Expected("the end of the line");
                }
            }
            catch (FormulaException error)
            {
                errors.Add(error.Line, error.Message);
                SkipToNextEntry(line);
            }
        }

        return root;
    }

    private void SkipToNextEntry(int failedLine)
    {
        if (scanner.Line == failedLine || !scanner.AtLineStart)
        {
            scanner.SkipLine();
        }

        while (!scanner.AtEnd && !scanner.RestOfLine.Contains('=') && scanner.Next != '[')
        {
            scanner.SkipLine();
        }
    }

    private TableItem ReadHeader(TableItem root)
    {
        bool isList = scanner.Take('[');
        (TableItem parent, string key) = ReadPath(root, inHeader: true);
        return !scanner.Take(']') || (isList && !scanner.Take(']')) ? throw scanner.Expected(isList ? "']]'" : "']'")
            : isList ? parent.Append(key, scanner.Line)
            : parent.Open(key, scanner.Line);
    }

    private (TableItem Parent, string Key) ReadPath(TableItem table, bool inHeader)
    {
        for (int depth = 1; ; depth++)
        {
            RequireShallow(depth);
            scanner.SkipBlanks();
            bool quoted = scanner.AtQuote;
            string key = quoted ? scanner.ReadString().Text : scanner.ReadBare("=:.,[]{}#\"");
            if (!quoted && key.Length == 0)
            {
                throw scanner.Expected("a key");
            }

            if (!quoted && !inHeader && scanner.Next == '[')
            {
                key += scanner.ReadBare("]") + (scanner.Take(']') ? "]" : throw scanner.Expected("']'"));
            }

            scanner.SkipBlanks();
            if (!scanner.Take('.'))
            {
                return (table, key);
            }

            table = table.Open(key, scanner.Line);
        }
    }

    private void ReadEntry(TableItem table, int depth)
    {
        int line = scanner.Line;
        (TableItem parent, string key) = ReadPath(table, inHeader: false);
        SkipSpace(depth);
        if (!scanner.Take('=') && !(depth > 0 && scanner.Take(':')))
        {
            throw scanner.Expected($"{(depth > 0 ? "'=' (in JSON ':')" : "'='")} after {Spelling.Quote(key)}");
        }

        SkipSpace(depth);
        parent.Entries.Add(new Entry(key, line, new BrokenItem(line)));
        parent.Entries[^1] = new Entry(key, line, ReadValue(depth, inList: false));
    }

    private void SkipSpace(int depth)
    {
        scanner.SkipBlanks();
        if (depth > 0)
        {
            scanner.SkipBlankLines();
        }
    }

    private Item ReadValue(int depth, bool inList)
    {
        if (++values > ModelLimits.Values)
        {
            throw errors.Fatal(scanner.Line, $"the file has more than the limit of {ModelLimits.Values:N0} values");
        }

        return scanner.AtQuote ? scanner.ReadString()
            : scanner.Next == '{' ? ReadInlineTable(new TableItem(scanner.Line), depth + 1)
            : scanner.Next == '[' ? ReadList(depth + 1)
            : ReadBareValue(depth, inList);
    }

    private TableItem ReadInlineTable(TableItem table, int depth)
    {
        ReadSequence('{', '}', depth, () => ReadEntry(table, depth));
        return table;
    }

    private ListItem ReadList(int depth)
    {
        var list = new ListItem(scanner.Line);
        bool hasSpaced = false, hasTight = false, followsTight = false, hasOtherTight = false;
        ReadSequence('[', ']', depth, () =>
        {
            bool isTight = list.Items.Count > 0 && scanner.Peek(-1) == ',';
            bool mayBeDecimal = isTight && char.IsAsciiDigit(scanner.Next) && char.IsAsciiDigit(scanner.Peek(-2))
                && list.Items[^1] is TextItem { Text: var before } && !before.AsSpan().ContainsAny(".eE");

            // A number has one decimal comma at most, so 1,2,3 shows that its author just leaves out blanks.
            hasOtherTight |= isTight && (!mayBeDecimal || followsTight);
            hasSpaced |= list.Items.Count > 0 && !isTight;
            (hasTight, followsTight) = (hasTight || mayBeDecimal, isTight);
            list.Items.Add(ReadValue(depth, inList: true));
        });
        list.HasDoubtfulCommas = hasTight && hasSpaced && !hasOtherTight;
        return list;
    }

    private void ReadSequence(char opening, char closing, int depth, Action readOne)
    {
        RequireShallow(depth);
        scanner.Take(opening);
        for (scanner.SkipBlankLines(); !scanner.Take(closing); scanner.SkipBlankLines())
        {
            readOne();
            int line = scanner.Line;
            scanner.SkipBlankLines();
            if (!scanner.Take(',') && scanner.Next != closing)
            {
                throw scanner.Line == line
                    ? scanner.Expected($"',' or '{closing}'")
                    : new FormulaException(line, $"expected ',' or '{closing}' at the end of the line");
            }
        }
    }

    private Item ReadBareValue(int depth, bool inList)
    {
        string stops = depth == 0 ? "#" : "#,]}";
        string word = scanner.ReadBare(stops);

        // No key starts with a digit, so in a table this comma is part of the number.
        for (int commas = 0; commas < 8 && !inList && char.IsAsciiDigit(scanner.Peek(1)) && scanner.Take(','); commas++)
        {
            word += "," + scanner.ReadBare(stops);
        }

        if (word.Length == 0)
        {
            throw scanner.Expected("a value");
        }

        if (word == "null" || NumberText.Parse(word, '.') is not null || NumberText.Parse(word, ',') is not null)
        {
            return word == "null" ? new NullItem(scanner.Line) : new TextItem(word, scanner.Line);
        }

        string advice = depth > 0 && word.AsSpan().ContainsAny('=', ':') ? "is a comma missing?"
            : word.All(sign => char.IsAsciiDigit(sign) || "+-.eE".Contains(sign)) ? "it is malformed or too large"
            : "a text or a formula needs quotes";
        throw new FormulaException(scanner.Line, $"{Spelling.Quote(word)} is not a number; {advice}");
    }

    private void RequireShallow(int depth)
    {
        if (depth > ModelLimits.TableNesting)
        {
            throw new FormulaException(
                scanner.Line, $"tables and lists are nested deeper than the limit of {ModelLimits.TableNesting}");
        }
    }
}
