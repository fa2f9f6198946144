namespace Metol.Color;

/// <summary>How a sensor sees colour under one light.</summary>
/// <param name="White">The light that the matrices were measured under.</param>
/// <param name="FromXyz">XYZ to sensor values.</param>
/// <param name="Forward">White-balanced sensor values to XYZ under D50, where the file gives it.</param>
internal sealed record CameraCalibration(Chromaticity White, Matrix3 FromXyz, Matrix3? Forward = null);

/// <summary>
/// Carries sensor values to XYZ for any scene light, as chapter 6 of the DNG specification describes.
/// Two calibrations are blended by inverse temperature.
/// </summary>
internal sealed class CameraProfile
{
    private readonly CameraCalibration first;
    private readonly CameraCalibration? second;
    private readonly double firstMired, secondMired;

    /// <param name="first">A calibration.</param>
    /// <param name="second">Another under a different light, or null.</param>
    /// <param name="neutral">What the sensor read for a grey object in the shot, or null to assume daylight.</param>
    public CameraProfile(CameraCalibration first, CameraCalibration? second, Triple? neutral)
    {
        this.first = first;
        (firstMired, secondMired) = (Mired(first.White), Mired((second ?? first).White));
        this.second = Math.Abs(firstMired - secondMired) > 1 ? second : null;
        var seen = neutral ?? NeutralUnder(Chromaticity.D65);
        Neutral = seen * (1 / seen.Max);
        AsShot = WhiteOf(Neutral);
    }

    /// <summary>The as-shot grey, with its largest channel at 1. Sources divide by it.</summary>
    public Triple Neutral { get; }

    public Chromaticity AsShot { get; }

    /// <summary>The light under which the sensor reads these values for grey.</summary>
    public Chromaticity WhiteOf(Triple neutral)
    {
        var white = Chromaticity.D50;
        for (var step = 0; step < (second is null ? 1 : 12); step++)
        {
            white = Chromaticity.FromXyz(At(white).FromXyz.Inverted() * neutral);
        }

        return white;
    }

    public Triple NeutralUnder(Chromaticity white)
    {
        var neutral = At(white).FromXyz * white.ToXyz();

        // The ends of the sliders name lights that no sensor could see; keep the gains finite there.
        return neutral.Map(channel => Math.Max(channel / neutral.Max, 0.02));
    }

    /// <summary>From as-shot balanced values to XYZ under D65, so that grey lit by <paramref name="light"/> is neutral.</summary>
    public Matrix3 ToXyz(Chromaticity? light)
    {
        var neutral = light is { } chosen ? NeutralUnder(chosen) : Neutral;
        var calibration = At(light ?? AsShot);
        var balanced = calibration.Forward ?? calibration.FromXyz.Inverted() * Matrix3.Diagonal(calibration.FromXyz * calibration.White.ToXyz());
        var toXyz = ChromaticAdaptation.Bradford(balanced * Triple.One, Chromaticity.D65.ToXyz()) * balanced;

        // Green carries most of the luminance, so holding it still keeps the brightness as the slider moves.
        var gains = Neutral / neutral;
        return toXyz * Matrix3.Diagonal(gains * (1 / gains.B));
    }

    private static double Mired(Chromaticity white) => 1e6 / Illuminant.FromChromaticity(white).Kelvin;

    private CameraCalibration At(Chromaticity white)
    {
        if (second is null)
        {
            return first;
        }

        var t = Math.Clamp((Mired(white) - firstMired) / (secondMired - firstMired), 0, 1);
        return new(
            Chromaticity.FromXyz(Triple.Lerp(first.White.ToXyz(), second.White.ToXyz(), t)),
            Matrix3.Lerp(first.FromXyz, second.FromXyz, t),
            first.Forward is { } a && second.Forward is { } b ? Matrix3.Lerp(a, b, t) : null);
    }
}
