using System.Numerics;
using Metol.Color;
using Metol.Engine;
using Metol.Engine.Lanes;

namespace Metol.Adjustments;

/// <summary>Brings colours into the output's gamut and applies its curve.</summary>
internal readonly struct Output(RgbSpace space) : IPixelKernel
{
    private readonly Vector3 weights = space.Luminance.ToVector();
    private readonly float power = (float)(1 / space.Curve.Exponent), offset = (float)space.Curve.Offset;
    private readonly float toeSlope = (float)space.Curve.ToeSlope;
    private readonly float toeEnd = space.Curve == TransferCurve.Linear ? 1e30f : (float)(space.Curve.ToeEnd / space.Curve.ToeSlope);

    public static void AddTo(Plan plan)
    {
        plan.Chain.Add(plan.Working.To(plan.Options.Space));
        plan.Chain.Add(new Output(plan.Options.Space));
    }

    [MethodImpl(Inline)]
    public Rgb<T> Apply<T>(Rgb<T> pixel, in Site<T> site) where T : struct, ILanes<T>
    {
        pixel = pixel.IntoGamut(weights);
        return new(Encode(pixel.R), Encode(pixel.G), Encode(pixel.B));
    }

    [MethodImpl(Inline)]
    private T Encode<T>(T linear) where T : struct, ILanes<T> =>
        T.IfLess(linear, toeEnd, linear * toeSlope, T.Affine(LaneMath.Pow(linear, power), 1 + offset, -offset));
}
