using NetVips;

namespace Metol.Photos;

/// <summary>Starts libvips, which supplies the JPEG, PNG, TIFF, WebP and AVIF codecs and Little CMS.</summary>
internal static class Vips
{
    private static readonly Lazy<bool> Started = new(() =>
    {
        if (!ModuleInitializer.VipsInitialized)
        {
            throw new MetolException($"libvips could not be loaded: {ModuleInitializer.Exception?.Message.ReplaceLineEndings(" ")}");
        }

        // A cached operation would keep files open and return stale pixels for a changed file.
        Cache.Max = 0;
        if (IsExclusive)
        {
            Restrict();
        }

        return true;
    });

    /// <summary>Set by a process that uses libvips for Metol alone. A library may not impose <see cref="Restrict"/> on its host.</summary>
    public static bool IsExclusive { get; set; }

    public static void Start() => _ = Started.Value;

    public static byte[]? Blob(this Image image, string name) => image.Contains(name) ? image.Get(name) as byte[] : null;

    /// <summary>The most telling line of libvips's message, without the name of the module that wrote it.</summary>
    public static string Cause(VipsException error)
    {
        var lines = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var line = lines.ElementAtOrDefault(1) ?? lines.FirstOrDefault() ?? "";
        return line[(line.IndexOf(": ", StringComparison.Ordinal) + 1)..].Trim();
    }

    /// <summary>No loaders but those that Metol calls, and no log on standard error.</summary>
    private static void Restrict()
    {
        Operation.Block("VipsForeignLoad", true);
        foreach (var format in "Jpeg Png Tiff Webp Heif".Split(' '))
        {
            Operation.Block("VipsForeignLoad" + format, false);
        }

        _ = Log.SetLogHandler("VIPS", Enums.LogLevelFlags.All, (_, _, _) => { });
    }
}
