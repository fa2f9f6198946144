using Metol.Photos.Files;

namespace Metol.Photos.Metadata;

/// <summary>
/// Maker notes are not exported: they break when moved, and hold previews and places. Older cameras name the lens or the
/// sensitivity only there, so those are copied to their standard tags first.
/// </summary>
internal static class MakerNotes
{
    private const Tag CanonSettings = (Tag)0x01, CanonLens = (Tag)0x95, NikonIso = (Tag)0x02, NikonLens = (Tag)0x84, PanasonicLens = (Tag)0x51;

    public static void Rescue(TiffReader tiff, string make, TiffDirectory exif)
    {
        if (exif[Tag.MakerNote] is not { Bytes.Length: > 26 } note)
        {
            return;
        }

        if (make.StartsWith("Canon", StringComparison.OrdinalIgnoreCase))
        {
            RescueCanon(tiff.ReadPrivate(note.Offset), exif);
        }
        else if (note.Bytes.AsSpan().StartsWith("Panasonic\0"u8))
        {
            NameLens(tiff.ReadPrivate(note.Offset + 12).Text(PanasonicLens), exif);
        }
        else if (note.Bytes.AsSpan().StartsWith("Nikon\0\u0002"u8) && note.Bytes[10] == note.Bytes[11] && note.Bytes[10] is (byte)'I' or (byte)'M')
        {
            RescueNikon(new TiffReader(new ByteSource(note.Bytes), 10).First, exif);
        }
        else if (make.StartsWith("NIKON", StringComparison.OrdinalIgnoreCase) && !note.Bytes.AsSpan().StartsWith("Nikon"u8))
        {
            RescueNikon(tiff.ReadPrivate(note.Offset), exif);
        }
    }

    public static void RescueCanon(TiffDirectory note, TiffDirectory exif)
    {
        NameLens(note.Text(CanonLens), exif);
        if (note[CanonSettings] is { Count: > 25 } settings && settings.NumberAt(25) is > 0 and var units && settings.NumberAt(24) > 0)
        {
            exif[Tag.LensSpecification] ??= new(TiffType.Rational, [.. TiffField.Rationals(settings.NumberAt(24) / units, settings.NumberAt(23) / units).Bytes, .. new byte[16]]);
        }
    }

    public static void NameLens(string? name, TiffDirectory exif)
    {
        if (exif.Text(Tag.LensModel) is null && !string.IsNullOrWhiteSpace(name))
        {
            exif[Tag.LensModel] = TiffField.Of(name);
        }
    }

    private static void RescueNikon(TiffDirectory note, TiffDirectory exif)
    {
        exif[Tag.LensSpecification] ??= note[NikonLens] is { Type: TiffType.Rational, Count: 4 } lens ? lens : null;
        exif[Tag.Iso] ??= note.Numbers(NikonIso, 2) is [_, > 0 and var iso] ? TiffField.Shorts((int)iso) : null;
    }
}
