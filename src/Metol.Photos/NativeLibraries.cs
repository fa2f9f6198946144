using System.Runtime.InteropServices;

namespace Metol.Photos;

/// <summary>A native library's functions, looked up by name.</summary>
internal sealed class NativeApi(nint library)
{
    public nint this[string name] => NativeLibrary.GetExport(library, name);
}

/// <summary>
/// Finds LibRaw, libheif and OpenEXR. On Linux and on Apple silicon the native library of Magick.NET exports their C interfaces,
/// so nothing needs installing; elsewhere they come from the system, or from the file that an environment variable names.
/// </summary>
internal static class NativeLibraries
{
    private static readonly Lazy<nint> Bundle = new(() =>
        NativeLibrary.TryLoad($"Magick.Native-Q8-{(RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "arm64" : "x64")}.dll", typeof(NativeLibraries).Assembly, null, out var library)
            ? library
            : 0);

    private static readonly Lazy<NativeApi?> RawApi = new(() => Find("METOL_LIBRAW", "libraw_init", "libraw_r.so.24 libraw_r.so.23 libraw_r.so.20 libraw_r.dylib libraw.dll raw_r.dll"));
    private static readonly Lazy<NativeApi?> HeifApi = new(() => Find("METOL_LIBHEIF", "heif_decode_image", "libheif.so.1 libheif.dylib heif.dll libheif.dll"));
    private static readonly Lazy<NativeApi?> ExrApi = new(() => Find("METOL_OPENEXR", "ImfOpenInputFile", "libOpenEXR.so libOpenEXR.dylib OpenEXR.dll"));

    public static NativeApi? Raw => RawApi.Value;

    public static NativeApi? Heif => HeifApi.Value;

    public static NativeApi? Exr => ExrApi.Value;

    public static bool RawIsBundled => Environment.GetEnvironmentVariable("METOL_LIBRAW") is null or "" && Exports(Bundle.Value, "libraw_init");

    public static PhotoException Missing(string path, string format, string library, string variable) =>
        new(path, $"reading {format} needs {library}, which was not found; install it (Homebrew, vcpkg or your distribution has it), or set {variable} to its library file");

    private static NativeApi? Find(string variable, string function, string systemNames)
    {
        if (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } chosen)
        {
            return NativeLibrary.TryLoad(chosen, out var library) && Exports(library, function) ? new(library) : null;
        }

        if (Exports(Bundle.Value, function))
        {
            return new(Bundle.Value);
        }

        foreach (var name in systemNames.Split(' ').SelectMany(name => new[] { name, "/usr/local/lib/" + name, "/opt/homebrew/lib/" + name }))
        {
            if (NativeLibrary.TryLoad(name, out var library) && Exports(library, function))
            {
                return new(library);
            }
        }

        return null;
    }

    private static bool Exports(nint library, string function) => library != 0 && NativeLibrary.TryGetExport(library, function, out _);
}
