namespace Metol.Recipes;

/// <summary>Changes keys in a recipe file's text and leaves every other character, comments above all, as it was.</summary>
internal sealed class TomlEditor(string text, string name, string folder)
{
    private readonly string newline = text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    public string Text { get; private set; } = text.Trim().Length > 0 ? text : $"format = {Settings.Format}\n";

    public void Set(Setting setting, object? value)
    {
        var file = new TomlFile(Text, name);
        var written = TomlText.Value(setting, value, folder);
        if (Find(file, setting) is { } entry)
        {
            Text = Text[..entry.ValueSpan.Start] + written + Text[entry.ValueSpan.End..];
            return;
        }

        // A table cannot be opened twice, so the key joins whatever already defines its section: a header, dotted keys or braces.
        var header = file.Tables.FindIndex(table => Settings.SameName(table.Key, setting.Section));
        var sibling = file.Entries.FindLast(other => header >= 0 ? other.Table == file.Tables[header].Key : Shares(other, setting));
        if (sibling is not null)
        {
            var pair = $"{setting.Key[(sibling.Table.Length == 0 ? 0 : sibling.Table.Length + 1)..]} = {written}";
            Text = sibling.IsInline ? Text.Insert(sibling.ValueSpan.End.Value, ", " + pair) : Text.Insert(LineEnd(sibling.ValueSpan.End.Value), newline + pair);
        }
        else
        {
            var pair = $"{setting.Name} = {written}";
            Text = header >= 0 ? Text.Insert(LineEnd(file.Tables[header].End), newline + pair)
                : setting.Section.Length == 0 ? pair + newline + Text
                : $"{Text.TrimEnd()}{newline}{newline}[{setting.Section}]{newline}{pair}{newline}";
        }
    }

    /// <summary>Removes a key that has a line to itself, without a comment. Returns false if it has to stay.</summary>
    public bool TryRemove(Setting setting)
    {
        if (Find(new(Text, name), setting) is not { } entry)
        {
            return true;
        }

        var end = LineEnd(entry.ValueSpan.End.Value);
        if (entry.IsInline || Text[entry.ValueSpan.End..end].Trim().Length > 0)
        {
            return false;
        }

        var start = Text.AsSpan(0, entry.KeyStart).LastIndexOfAny('\n', '\r') + 1;
        Text = Text[..start] + Text[Math.Min(Text.Length, end + (Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1))..];
        return true;
    }

    private static TomlEntry? Find(TomlFile file, Setting setting) => file.Entries.Find(entry => Settings.SameName(entry.Key, setting.Key));

    private static bool Shares(TomlEntry other, Setting setting) =>
        (Settings.SameName(other.Key[..Math.Max(other.Key.LastIndexOf('.'), 0)], setting.Section))
        || (other.IsInline && setting.Key.StartsWith(other.Table + ".", StringComparison.OrdinalIgnoreCase));

    private int LineEnd(int position) => Text.IndexOfAny(['\r', '\n'], position) is >= 0 and var end ? end : Text.Length;
}
