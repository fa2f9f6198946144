using Metol.Photos.Files;
using Metol.Recipes;

namespace Metol.Photos;

/// <summary>The recipe file beside a photo, such as <c>IMG_0042.CR3.metol.toml</c>.</summary>
public static class Sidecar
{
    internal const string Suffix = ".metol.toml";

    /// <summary>Where a photo's sidecar is, whether or not it exists.</summary>
    public static string PathFor(string photoPath) => photoPath + Suffix;

    /// <summary>The photo's saved recipe, or the neutral one.</summary>
    /// <exception cref="RecipeException">The sidecar is wrong.</exception>
    public static Recipe Load(string photoPath) => new Recipe().With(Read(photoPath));

    /// <summary>Sets some keys, and keeps the other keys, the comments and the layout.</summary>
    /// <exception cref="MetolException">The sidecar is wrong or from a newer version, and so left alone, or it cannot be written.</exception>
    public static void Update(string photoPath, Preset changes)
    {
        ArgumentNullException.ThrowIfNull(changes);
        Commit(photoPath, Edit(photoPath, changes, dropNeutral: false));
    }

    internal static Preset Read(string photoPath, Func<string, bool>? mayRead = null) => File.Exists(PathFor(photoPath)) ? new PresetReader(mayRead).Load(PathFor(photoPath)) : Preset.Empty;

    /// <summary>The sidecar as it would be after the changes.</summary>
    internal static TextFile Edit(string photoPath, Preset changes, bool dropNeutral, Func<string, bool>? mayRead = null)
    {
        var path = PathFor(photoPath);
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var file = File.Exists(path) ? TextFile.Read(path, TomlFile.MostBytes) : TextFile.Empty;
        var document = new TomlFile(file.Text, path);
        var expected = new Recipe().With(new PresetReader(mayRead).Read(document, folder)).With(changes);

        // Where a file is extended, a neutral value overrides something and has to be written.
        dropNeutral &= !document.Entries.Exists(entry => Settings.SameName(entry.Key, "extends"));
        var editor = new TomlEditor(file.Text, path, folder);
        foreach (var (setting, value) in changes.Values)
        {
            if (!(dropNeutral && Equals(value, setting.Default) && editor.TryRemove(setting)))
            {
                editor.Set(setting, value);
            }
        }

        return new Recipe().With(new PresetReader(mayRead).Read(new(editor.Text, path), folder)) == expected
            ? file with { Text = editor.Text }
            : throw new RecipeException($"{path}: its layout cannot be changed safely; write its sections as [headers]");
    }

    internal static void Commit(string photoPath, TextFile content, Action? lastCheck = null) =>
        AtomicFile.Write(PathFor(photoPath), overwrite: true, stream => stream.Write(content.ToBytes()), _ => lastCheck?.Invoke());
}
