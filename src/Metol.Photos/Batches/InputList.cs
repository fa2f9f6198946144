using System.IO.Enumeration;
using Metol.Photos.Decoding;
using Metol.Photos.Files;

namespace Metol.Photos.Batches;

/// <summary>A photo named on a command line, or found under what was named.</summary>
/// <param name="Path">As it is shown to the user.</param>
/// <param name="Subfolder">Where it lies under the folder or pattern that found it.</param>
/// <param name="WasFound">False if it was named itself.</param>
/// <param name="Problem">Why a folder or pattern gave no photos.</param>
internal sealed record InputFile(string Path, string Subfolder = "", bool WasFound = false, string? Problem = null);

/// <summary>Turns files, folders and patterns into photos, in an order that does not depend on the file system.</summary>
internal static class InputList
{
    public static List<InputFile> Expand(IEnumerable<string> inputs, bool recursive, string? excludedFolder = null)
    {
        var excluded = excludedFolder is null ? null : FileIdentity.Resolve(excludedFolder);
        var seen = new HashSet<string>();
        return [.. inputs.SelectMany(input => Expand(input, recursive, excluded)).Where(file => file.Path.Length == 0 || seen.Add(Path.GetFullPath(file.Path)))];
    }

    /// <summary>Whether a file in a folder counts as a photo: by its extension, or by its content if the extension says nothing.</summary>
    public static bool IsPhoto(string path)
    {
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (FormatNames.FromPath(path) is not null || extension is ".toml" or ".xmp" or ".thm" or ".bak" or ".tmp" or ".part" || extension.EndsWith("_original", StringComparison.Ordinal))
        {
            return FormatNames.FromPath(path) is not null;
        }

        return Sniff(path) is not null;
    }

    /// <summary>The format that a file's first bytes declare; null if they declare none or cannot be read.</summary>
    public static PhotoFormat? Sniff(string path)
    {
        try
        {
            using var file = FileIdentity.Stamp(path) is { Length: > 0 } ? ByteSource.Open(path) : null;
            return file is null ? null : Decoders.Sniff(file.Start);
        }
        catch (Exception error) when (FileProblem.Is(error))
        {
            return null;
        }
    }

    /// <summary>A folder's photos, then those of its subfolders. Hidden entries, and links to folders, which may loop, are passed over.</summary>
    public static IEnumerable<InputFile> Walk(string root, int depth, string? excluded = null, string subfolder = "", Func<string, bool>? mayRead = null)
    {
        var folder = Path.Join(root, subfolder);
        FileSystemInfo[] entries;
        try
        {
            entries = new DirectoryInfo(folder.Length == 0 ? "." : folder).GetFileSystemInfos();
        }
        catch (Exception error) when (FileProblem.Is(error))
        {
            return [new(folder, Problem: error is UnauthorizedAccessException ? "permission denied" : FileProblem.Describe(error, folder))];
        }

        var visible = entries.Where(entry => entry.Name[0] != '.' && entry.Name != "@eaDir").OrderBy(entry => entry.Name, StringComparer.Ordinal).ToList();
        return visible.Where(entry => entry is FileInfo && (mayRead is null || entry.LinkTarget is null || mayRead(entry.FullName)) && IsPhoto(entry.FullName)).Select(entry => new InputFile(Path.Join(folder, entry.Name), subfolder, WasFound: true))
            .Concat(visible.Where(entry => depth > 0 && entry is DirectoryInfo { LinkTarget: null } && (excluded is null || FileIdentity.Resolve(entry.FullName) != excluded))
                .SelectMany(entry => Walk(root, depth - 1, excluded, Path.Join(subfolder, entry.Name), mayRead)));
    }

    private static List<InputFile> Expand(string input, bool recursive, string? excluded)
    {
        var wildcard = input.AsSpan().IndexOfAny('*', '?');
        if (Directory.Exists(input))
        {
            return OrProblem(Walk(input, recursive ? int.MaxValue : 0, excluded), recursive ? "no photos in this folder" : "no photos in this folder; add --recursive to look in its subfolders");
        }

        if (wildcard < 0 || File.Exists(input))
        {
            return [new(input)];
        }

        char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
        var root = input[..(input.LastIndexOfAny(separators, wildcard) + 1)];
        var parts = input[root.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries);
        parts = recursive ? [.. parts[..^1], "**", parts[^1]] : parts;
        var found = Walk(root, parts.Contains("**") ? int.MaxValue : parts.Length - 1, excluded);
        return OrProblem(found.Where(file => file.Problem is null && Matches(parts, file.Path[root.Length..].Split(separators))), "no photos match this pattern");

        List<InputFile> OrProblem(IEnumerable<InputFile> files, string problem) => files.ToList() is { Count: > 0 } list ? list : [new(input, Problem: problem)];
    }

    private static bool Matches(ReadOnlySpan<string> pattern, ReadOnlySpan<string> names) =>
        pattern.IsEmpty || names.IsEmpty ? pattern.IsEmpty && names.IsEmpty
        : pattern[0] == "**" ? pattern.Length == 1 || Matches(pattern[1..], names) || Matches(pattern, names[1..])
        : FileSystemName.MatchesSimpleExpression(pattern[0], names[0]) && Matches(pattern[1..], names[1..]);
}
