using Metol.Demosaic;

namespace Metol.Photos.Raw;

/// <summary>
/// The fields of <c>libraw_data_t</c> that the C interface does not reach, at their places in the bundled LibRaw 0.22.
/// Reading the mosaic where it lies saves a second and 190 MB at 24 megapixels.
/// </summary>
internal sealed unsafe class BundledLayout
{
    private const int Version = 22 << 8 | 3;
    private const int InsetCrop = 174, ChannelBlack = 0x215D8, Black = 0x255F8, LinearMax = 0x25604, Other = 0x2F0A8, RawImage = 0x2F4F0, ZeroIsBad = 0x2F7A8;

    private readonly LibRaw raw;

    private BundledLayout(LibRaw raw) => this.raw = raw;

    /// <summary>The camera's own picture area within the stored frame, where LibRaw knows it.</summary>
    public PixelRect Inset => (ushort*)(raw.Data + InsetCrop) is var crop ? new(crop[0], crop[1], crop[2], crop[3]) : default;

    /// <summary>The lowest level at which the camera says that a channel stops being linear.</summary>
    public float? LinearLimit => new Span<int>(raw.Data + LinearMax, 3).ToArray().Min() is > 0 and var limit ? limit : null;

    /// <summary>Null for any other build, which a known field at another place would also give away.</summary>
    public static BundledLayout? Of(LibRaw raw) => NativeLibraries.RawIsBundled && raw.Version == Version && raw.Shot == raw.Data + Other ? new(raw) : null;

    /// <summary>The visible mosaic after unpacking, or null if the file has none.</summary>
    public SensorPlane? Mosaic(Pattern<int> colors) => Mosaic(colors, *(ushort**)(raw.Data + RawImage), raw.RawPitch);

    /// <summary>The same for a whole frame of samples that were read without LibRaw.</summary>
    public SensorPlane? Mosaic(Pattern<int> colors, ushort* samples, int pitch)
    {
        var visible = raw.Visible;
        if (samples is null || visible.Right > raw.RawSize.Width || visible.Bottom > raw.RawSize.Height)
        {
            return null;
        }

        // Black is the sum of a common level, one for each filter colour, and a pattern of rows and columns.
        var levels = (int*)(raw.Data + ChannelBlack);
        var (rows, columns) = levels[4] is > 0 and <= 64 && levels[5] is > 0 and <= 64 ? (levels[4], levels[5]) : (0, 0);
        var black = new Pattern<float>(Pattern.CommonPeriod(colors.Width, Math.Max(columns, 1)), Pattern.CommonPeriod(colors.Height, Math.Max(rows, 1)), (x, y) =>
            *(int*)(raw.Data + Black) + levels[colors.Width > 1 ? raw.ColorAt(x, y) : 0] + (rows > 0 ? levels[6 + y % rows * columns + x % columns] : 0));
        var plane = new SensorPlane((nint)(samples + (long)visible.Y * pitch + visible.X), pitch, visible.Width, visible.Height, colors, black);
        if (*(int*)(raw.Data + ZeroIsBad) != 0)
        {
            MendZeros(plane);
        }

        return plane;
    }

    /// <summary>Panasonic and some others mark dead sites with zero.</summary>
    private static void MendZeros(SensorPlane plane)
    {
        for (var y = 0; y < plane.Height && plane.Width >= 4; y++)
        {
            var row = new Span<ushort>(plane.Row(y), plane.Width);
            for (var x = 0; row[x..].IndexOf((ushort)0) is >= 0 and var next; x++)
            {
                x += next;
                int before = row[x >= 2 ? x - 2 : x + 2], after = row[x + 2 < row.Length ? x + 2 : x - 2];
                row[x] = (ushort)(before == 0 || after == 0 ? before + after : (before + after) / 2);
            }
        }
    }
}
