using System.Xml;
using Metol.Color;

namespace Metol.Photos.Metadata;

/// <summary>The metadata of one export: what still describes the developed picture, and nothing that describes only the original.</summary>
internal sealed class OutputMetadata
{
    /// <summary>What fits in one JPEG segment.</summary>
    private const int SegmentBytes = 65400;

    public OutputMetadata(PhotoMetadata source, ExportOptions options, int width, int height, WarningList warnings)
    {
        if (options.Metadata == MetadataPolicy.None)
        {
            return;
        }

        var keepPlaces = options.Metadata == MetadataPolicy.All;
        var limit = options.Format == PhotoFormat.Jpeg ? SegmentBytes : int.MaxValue;
        for (var largest = 1 << 15; Exif is null || Exif.ToBlock().Length > SegmentBytes; largest /= 4)
        {
            Exif = BuildExif(source, options, width, height, largest);
        }

        var record = ReadIptc(source, warnings);
        if (!keepPlaces)
        {
            record?.RemovePlaces();
        }

        Iptc = record is { IsEmpty: false } && record.ToBytes() is var bytes && bytes.Length <= limit ? bytes : null;
        Xmp = source.Xmp is { Length: > 0 } || record is { IsEmpty: false } ? BuildXmp(source.Xmp, record, keepPlaces, limit, warnings) : null;
    }

    public TiffDirectory? Exif { get; }

    public byte[]? Xmp { get; }

    public byte[]? Iptc { get; }

    private static TiffDirectory BuildExif(PhotoMetadata source, ExportOptions options, int width, int height, int largestField)
    {
        var main = new TiffDirectory
        {
            [Tag.Orientation] = TiffField.Shorts(1),
            [Tag.Software] = TiffField.Of("Metol"),
            [Tag.YCbCrPositioning] = options.Format == PhotoFormat.Tiff ? null : TiffField.Shorts(1),
        };
        main.Adopt(source.Main, (tag, field) => Fits(field) && tag is Tag.ImageDescription or Tag.Make or Tag.Model or Tag.DateTime or Tag.Artist or Tag.Copyright
            or Tag.Rating or (>= Tag.WindowsTitle and <= Tag.WindowsSubject));

        var dpi = source.Main.Number(Tag.XResolution) * (source.Main.Number(Tag.ResolutionUnit) == 3 ? 2.54 : 1);
        main[Tag.XResolution] = main[Tag.YResolution] = TiffField.Rationals(dpi is >= 10 and <= 20000 ? dpi.Value : 72);
        main[Tag.ResolutionUnit] = TiffField.Shorts(2);

        var exif = main.Child(Tag.ExifIfd);
        exif[Tag.ColorSpace] = TiffField.Shorts(options.Space == RgbSpace.Srgb ? 1 : 0xFFFF);
        exif[Tag.PixelXDimension] = options.Format == PhotoFormat.Tiff ? null : TiffField.Longs(width);
        exif[Tag.PixelYDimension] = options.Format == PhotoFormat.Tiff ? null : TiffField.Longs(height);
        exif[Tag.ComponentsConfiguration] = options.Format == PhotoFormat.Tiff ? null : new(TiffType.Undefined, [1, 2, 3, 0]);
        exif[Tag.ExifVersion] = new(TiffType.Undefined, [.. "0232"u8]);
        exif[Tag.FlashpixVersion] = new(TiffType.Undefined, [.. "0100"u8]);
        exif.Adopt(source.Exif, (tag, field) => Fits(field) && tag is >= Tag.ExposureTime and < Tag.DngVersion and not (Tag.MakerNote or Tag.ExifCfaPattern or Tag.SubjectArea
            or Tag.SubjectLocation or Tag.Gamma or Tag.CompressedBitsPerPixel or Tag.ComponentsConfiguration or Tag.PixelXDimension or Tag.PixelYDimension));

        if (options.Metadata == MetadataPolicy.All)
        {
            main.Child(Tag.GpsIfd).Adopt(source.Main.Child(Tag.GpsIfd), (_, field) => Fits(field));
        }

        return main;

        bool Fits(TiffField field) => field.Bytes.Length <= largestField && field.Type <= TiffType.Double;
    }

    private static IptcRecord? ReadIptc(PhotoMetadata source, WarningList warnings)
    {
        try
        {
            return source.Iptc is null ? null : new(source.Iptc);
        }
        catch (InvalidDataException)
        {
            warnings.Add("its IPTC data is damaged and was left out");
            return null;
        }
    }

    private static byte[]? BuildXmp(byte[]? original, IptcRecord? record, bool keepPlaces, int limit, WarningList warnings)
    {
        XmpPacket packet;
        try
        {
            packet = new(original is { Length: > 0 } && original.Contains((byte)'<') ? original : null);
        }
        catch (XmlException)
        {
            warnings.Add("its XMP data is damaged and was left out");
            packet = new(null);
        }

        packet.RemoveStale();
        if (!keepPlaces)
        {
            packet.RemoveLocation();
        }

        if (record is not null)
        {
            packet.Absorb(record);
        }

        for (var dropped = 0; packet.ToBytes().Length > limit; dropped++)
        {
            warnings.Add($"its XMP data is too large for JPEG, so {(dropped < 20 ? packet.DropLargest() : "all of it")} was left out");
            packet = dropped < 20 ? packet : new(null);
        }

        return packet.IsEmpty ? null : packet.ToBytes();
    }
}
