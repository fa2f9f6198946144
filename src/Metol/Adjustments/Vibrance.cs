using System.Numerics;
using Metol.Color;
using Metol.Engine;
using Metol.Engine.Lanes;

namespace Metol.Adjustments;

/// <summary>Saturation that favours muted colours and mostly spares skin.</summary>
internal readonly struct Vibrance(float strength, RgbSpace working) : IPixelKernel
{
    /// <summary>A little more than the OKLab chroma of the most colourful sRGB colour.</summary>
    private const float FullChroma = 0.33f;

    private readonly ColorMatrix toLms = new(Oklab.XyzToLms * working.ToXyzD65), toLab = new(Oklab.LmsToLab), toSrgb = new(working.To(RgbSpace.Srgb));
    private readonly Vector3 weights = working.Luminance.ToVector();
    private readonly float selectivity = -Math.Abs(strength);

    public static void AddTo(Plan plan)
    {
        var color = plan.Recipe.Color;
        if (color is { Vibrance: not 0, Model: ColorModel.Hsl })
        {
            plan.Chain.Add(new InHsl(color.Vibrance / 100, plan.Working));
        }
        else if (color.Vibrance != 0)
        {
            plan.Chain.Add(new Vibrance(color.Vibrance / 100, plan.Working));
        }
    }

    [MethodImpl(Inline)]
    public Rgb<T> Apply<T>(Rgb<T> pixel, in Site<T> site) where T : struct, ILanes<T>
    {
        var lms = pixel.Transform(toLms);
        T l = T.Cbrt(lms.R), m = T.Cbrt(lms.G), s = T.Cbrt(lms.B);
        T a = T.Dot(l, m, s, toLab.Row2), b = T.Dot(l, m, s, toLab.Row3);
        var colourfulness = T.Min(T.Sqrt(T.MulAdd(a, a, b * b)) * (1 / FullChroma), 1);
        var effect = T.Max(T.Affine(colourfulness, selectivity, strength), -1);
        return pixel.ScaleAbout(pixel.Dot(weights), T.MulAdd(effect, SkinShare(pixel.Transform(toSrgb)), 1)).FloorAtZero();
    }

    /// <summary>How much of the effect a colour gets: 30% at encoded sRGB hues from 5° to 55°, rising to all of it at 350° and 85°.</summary>
    [MethodImpl(Inline)]
    private static T SkinShare<T>(Rgb<T> srgb) where T : struct, ILanes<T>
    {
        var hue = LaneMath.Hue(new Rgb<T>(LaneMath.ToSrgb(srgb.R), LaneMath.ToSrgb(srgb.G), LaneMath.ToSrgb(srgb.B)));
        return T.Affine(T.Smoothstep(-10f / 60, 5f / 60, hue) * T.Smoothstep(85f / 60, 55f / 60, hue), -0.7f, 1);
    }

    private readonly struct InHsl(float strength, RgbSpace working) : IPixelKernel
    {
        private readonly ColorMatrix toSrgb = new(working.To(RgbSpace.Srgb));

        [MethodImpl(Inline)]
        public Rgb<T> Apply<T>(Rgb<T> pixel, in Site<T> site) where T : struct, ILanes<T>
        {
            // S + strength × (1 − S) would give grey a hue, so the step shrinks with the last tenth of saturation.
            Saturation.MeasureHsl(pixel, out var lightness, out var saturation);
            var step = (1 - saturation) / T.Max(saturation, 0.1f) * strength;
            return pixel.ScaleAbout(lightness, T.MulAdd(T.Max(step, -1), SkinShare(pixel.Transform(toSrgb)), 1)).FloorAtZero();
        }
    }
}
