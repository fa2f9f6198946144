namespace Metol.Recipes;

/// <summary>Reads a recipe file and the files that it extends.</summary>
internal sealed class PresetReader
{
    private const int LongestChain = 16;
    private readonly List<string> open = [];

    public Preset Load(string path)
    {
        var text = TextFile.Read(path, TomlFile.MostBytes).Text;
        var full = Path.GetFullPath(path);
        if (open.Contains(full) || open.Count == LongestChain)
        {
            var names = string.Join(" → ", open.Append(full).Select(Path.GetFileName));
            throw new RecipeException(open.Contains(full) ? $"extends goes round in a circle: {names}" : $"extends goes more than {LongestChain} files deep");
        }

        open.Add(full);
        return Read(new(text, path), Path.GetDirectoryName(full)!);
    }

    public Preset Read(TomlFile file, string folder)
    {
        // The format comes first: a newer file's keys are not mistakes.
        CheckFormat(file);
        Preset inherited = Preset.Empty, own = Preset.Empty;
        foreach (var entry in file.Entries.Where(entry => !Settings.SameName(entry.Key, "format")))
        {
            try
            {
                if (Settings.SameName(entry.Key, "extends"))
                {
                    inherited = Extend(entry.Value as string ?? throw new RecipeException("extends must name one file or preset"), folder);
                    continue;
                }

                var one = Preset.Single(entry.Key, entry.Value, folder);
                own = own.Keys.Contains(one.Keys.First()) ? throw new RecipeException($"{entry.Key} is set twice") : own.With(one);
            }
            catch (RecipeException error)
            {
                throw file.Error(entry.Line, error.Message);
            }
        }

        var sections = Settings.Sections.Select(section => section.Key).ToArray();
        foreach (var (key, line, _) in file.Tables.Where(table => !sections.Any(section => Settings.SameName(section, table.Key))))
        {
            throw file.Error(line, $"unknown section {TomlText.Value(key)}; did you mean {Settings.Nearest(key, sections)}?");
        }

        return inherited.With(own);
    }

    private static void CheckFormat(TomlFile file)
    {
        if (file.Entries.Find(entry => Settings.SameName(entry.Key, "format")) is not { } entry)
        {
            return;
        }

        var format = entry.Value is string text && NumberText.TryParse(text, out var number) ? number : entry.Value as double?;
        if (format != Settings.Format)
        {
            throw file.Error(entry.Line, format > Settings.Format
                ? $"format {TomlText.Value(format)} is newer than this version of Metol, which reads format {Settings.Format}; upgrade Metol"
                : $"format must be {Settings.Format}");
        }
    }

    private Preset Extend(string name, string folder) => Load(Preset.ResolvePath(name, folder));
}
