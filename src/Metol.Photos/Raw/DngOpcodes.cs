using System.Buffers.Binary;
using Metol.Demosaic;
using Metol.Photos.Metadata;

namespace Metol.Photos.Raw;

/// <summary>Reads the corrections that a DNG asks for. Gain maps are applied; each of the others gets a warning.</summary>
internal static class DngOpcodes
{
    private const int MapPolynomial = 8, GainMapId = 9, LossyJpeg = 34892;

    public static List<GainMap> Read(TiffDirectory main, TiffDirectory image, PixelRect visible, bool canApply, WarningList warnings)
    {
        List<GainMap> maps = [];
        foreach (var list in (Tag[])[Tag.OpcodeList1, Tag.OpcodeList2, Tag.OpcodeList3])
        {
            ReadOnlySpan<byte> rest = image[list]?.Bytes is { Length: >= 4 } bytes ? bytes.AsSpan(4) : [];
            while (rest.Length >= 16)
            {
                var (id, size) = (Whole(rest, 0), Math.Clamp(Whole(rest, 12), 0, rest.Length - 16));
                if (id == GainMapId && canApply && maps.Count < 16 && ReadGainMap(rest.Slice(16, size), visible) is { } map)
                {
                    maps.Add(map);
                }
                else if (!(id == MapPolynomial && list == Tag.OpcodeList2 && image.Number(Tag.Compression) == LossyJpeg))
                {
                    // That one exception is the curve of a lossy DNG, which LibRaw undoes as it unpacks.
                    warnings.Add($"it asks for {Name(id)}, which Metol does not apply");
                }

                rest = rest[(16 + size)..];
            }
        }

        if ((image[Tag.ProfileGainTableMap] ?? main[Tag.ProfileGainTableMap] ?? main[Tag.ProfileGainTableMap2]) is not null)
        {
            warnings.Add("it asks for local tone mapping (ProfileGainTableMap), which Metol does not apply");
        }

        return maps;
    }

    private static string Name(int id) => id switch
    {
        1 or 14 => "lens distortion correction (WarpRectilinear)",
        2 => "fisheye correction (WarpFisheye)",
        3 => "vignetting correction (FixVignetteRadial)",
        4 or 5 => "bad pixel repair (FixBadPixels)",
        6 => "trimming (TrimBounds)",
        7 or MapPolynomial => "a tone curve (MapTable or MapPolynomial)",
        GainMapId => "a gain map of an unusual or damaged form (GainMap)",
        >= 10 and <= 13 => "row or column corrections",
        _ => $"an unknown correction (opcode {id})",
    };

    private static GainMap? ReadGainMap(ReadOnlySpan<byte> data, PixelRect visible)
    {
        const int Header = 76;
        if (data.Length < Header)
        {
            return null;
        }

        int top = Whole(data, 0), left = Whole(data, 4), rowPitch = Whole(data, 24), columnPitch = Whole(data, 28), rows = Whole(data, 32), columns = Whole(data, 36), planes = Whole(data, 72);
        var coversAll = top is 0 or 1 && left is 0 or 1 && Whole(data, 8) >= visible.Height - 2 && Whole(data, 12) >= visible.Width - 2;
        if (!coversAll || rowPitch is not (1 or 2) || columnPitch is not (1 or 2) || rows is < 1 or > 4096 || columns is < 1 or > 4096 || planes is < 1 or > 4
            || data.Length < Header + 4L * rows * columns * planes)
        {
            return null;
        }

        var gains = new float[rows * columns * planes];
        for (var i = 0; i < gains.Length; i++)
        {
            gains[i] = BinaryPrimitives.ReadSingleBigEndian(data[(Header + 4 * i)..]);
        }

        var map = new GainMap(
            new(left - visible.X, top - visible.Y, columnPitch, rowPitch), Whole(data, 16), Whole(data, 20), columns, rows,
            (Real(data, 64), Real(data, 56)), (columns > 1 ? Real(data, 48) : 1, rows > 1 ? Real(data, 40) : 1), gains);
        return gains.All(gain => gain is > 0.01f and < 100) && map.Spacing is ( > 0, > 0) && double.IsFinite(map.Origin.X + map.Origin.Y) ? map : null;
    }

    private static int Whole(ReadOnlySpan<byte> data, int at) => BinaryPrimitives.ReadInt32BigEndian(data[at..]);

    private static double Real(ReadOnlySpan<byte> data, int at) => BinaryPrimitives.ReadDoubleBigEndian(data[at..]);
}
