using Metol.Color;
using Metol.Photos.Metadata;

namespace Metol.Photos.Raw;

/// <summary>Builds a camera's colour profile: from a DNG's own tags, or else from LibRaw's table of cameras.</summary>
internal static class RawColor
{
    /// <summary>For pixels that are already balanced and in a known space.</summary>
    public static CameraProfile Of(RgbSpace space) => new(new(Chromaticity.D65, space.FromXyzD65), null, null);

    public static CameraProfile FromLibRaw(LibRaw raw, WarningList warnings)
    {
        var toSrgb = Matrix3.FromRows([.. Enumerable.Range(0, 9).Select(i => raw.RgbFromCamera(i / 3, i % 3))]);
        if (!IsUsable(toSrgb) || toSrgb.IsNear(Matrix3.Identity, 1e-6))
        {
            toSrgb = Matrix3.Identity;
            if (!raw.ListsCamera())
            {
                warnings.Add($"LibRaw does not know the {raw.Make} {raw.Model}, so colours may be off; if shadows or highlights are tinted, set raw.black_level and raw.white_level");
            }
        }

        // LibRaw keeps its matrix with the daylight balance divided out.
        var daylight = Neutral(raw, "libraw_get_pre_mul") ?? Triple.One;
        var (profile, asShot) = (Under(daylight), Neutral(raw, "libraw_get_cam_mul"));

        // A few early cameras balance their values before storing them, which would read as a light that does not exist.
        return asShot is { } grey && Math.Abs(Illuminant.FromChromaticity(profile.AsShot).Tint) > 90 ? Under(grey) : profile;

        CameraProfile Under(Triple white) => new(new(Chromaticity.D65, Matrix3.Diagonal(white) * toSrgb.Inverted() * RgbSpace.Srgb.FromXyzD65), null, Neutral(raw, "libraw_get_cam_mul"));
    }

    /// <summary>Null if the file has no usable matrix for three colours.</summary>
    public static CameraProfile? FromDng(TiffDirectory tags)
    {
        var (one, two) = (Calibration(tags, 0), Calibration(tags, 1));
        if ((one ?? two) is not { } first)
        {
            return null;
        }

        var neutral = tags.Numbers(Tag.AsShotNeutral, 3) is [> 1e-3 and var r, > 1e-3 and var g, > 1e-3 and var b] ? new Triple(r, g, b)
            : tags.Numbers(Tag.AsShotWhiteXy, 2) is [> 0 and var x, > 0 and var y] ? new CameraProfile(first, two, null).NeutralUnder(new(x, y))
            : (Triple?)null;
        return new(first, two, neutral);
    }

    private static bool IsUsable(Matrix3 matrix) => Math.Abs(matrix.Determinant) is > 1e-6 and < 1e6;

    private static Triple? Neutral(LibRaw raw, string gains) =>
        new Triple(raw.Get(gains, 0), raw.Get(gains, 1), raw.Get(gains, 2)) is { Min: > 0 } gain && gain.Max < 100 * gain.Min ? Triple.One / gain : null;

    private static CameraCalibration? Calibration(TiffDirectory tags, int index)
    {
        if (Matrix(Tag.ColorMatrix1) is not { } fromXyz)
        {
            return null;
        }

        var analog = tags.Numbers(Tag.AnalogBalance, 3) is [> 0 and var r, > 0 and var g, > 0 and var b] ? new Triple(r, g, b) : Triple.One;
        var calibration = new CameraCalibration(
            Light((int)(tags.Number(Tag.CalibrationIlluminant1 + (ushort)index) ?? 0)),
            Matrix3.Diagonal(analog) * (Matrix(Tag.CameraCalibration1) ?? Matrix3.Identity) * fromXyz,

            // A forward matrix that comes with hue tables is made dull on purpose, for the tables to finish.
            tags[Tag.ProfileHueSatMapDims] is null && tags[Tag.ProfileLookTableDims] is null ? Matrix(Tag.ForwardMatrix1) : null);
        return (calibration.FromXyz * calibration.White.ToXyz()).Min > 0 ? calibration : null;

        Matrix3? Matrix(Tag tag) => tags.Numbers(tag + (ushort)index, 9) is { } values && Matrix3.FromRows(values) is var matrix && IsUsable(matrix) ? matrix : null;
    }

    /// <summary>The white of an EXIF light source code.</summary>
    private static Chromaticity Light(int code) => code switch
    {
        3 or 17 => new(0.44757, 0.40745),
        24 => new Illuminant(3200).ToChromaticity(),
        16 => new Illuminant(2940).ToChromaticity(),
        15 => new(0.4091, 0.3941),
        2 or 14 => new(0.3721, 0.3751),
        18 => new(0.34842, 0.35161),
        13 or 23 => Chromaticity.D50,
        1 or 4 or 9 or 20 => new(0.33242, 0.34743),
        19 => new(0.31006, 0.31616),
        11 or 22 => new(0.29902, 0.31485),
        _ => Chromaticity.D65,
    };
}
