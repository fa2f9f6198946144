namespace Metol.Engine.Lanes;

/// <summary>Functions built from the lane operations.</summary>
internal static class LaneMath
{
    [MethodImpl(Inline)]
    public static T Pow<T>(T value, float exponent) where T : struct, ILanes<T> => T.Exp2(T.Log2(value) * exponent);

    [MethodImpl(Inline)]
    public static T Fraction<T>(T value) where T : struct, ILanes<T> => value - T.Floor(value);

    /// <summary>The power 5/12 is a cube root times its fourth root. That suits a kernel that leaves the square root unit idle.</summary>
    [MethodImpl(Inline)]
    public static T ToSrgb<T>(T linear) where T : struct, ILanes<T>
    {
        var root = T.Cbrt(linear);
        return T.IfLess(linear, 0.0031308f, linear * 12.92f, T.Affine(root * T.Sqrt(T.Sqrt(root)), 1.055f, -0.055f));
    }

    [MethodImpl(Inline)]
    public static T WithSignOf<T>(T sign, T size) where T : struct, ILanes<T> => T.IfLess(sign, 0, -size, size);

    /// <summary>The HSV hue in sixths of a turn, from -1 (magenta) through 0 (red) to 5. Grey gives 0.</summary>
    [MethodImpl(Inline)]
    public static T Hue<T>(Rgb<T> pixel) where T : struct, ILanes<T>
    {
        var max = pixel.Max;
        var rise = T.IfLess(pixel.R, max, T.IfLess(pixel.G, max, pixel.R - pixel.G, pixel.B - pixel.R), pixel.G - pixel.B);
        return rise / (max - pixel.Min + 1e-12f) + T.IfLess(pixel.R, max, T.IfLess(pixel.G, max, 4, 2), 0);
    }

    /// <summary>The scalar twin of the lane operation, for building tables.</summary>
    public static double Smoothstep(double from, double to, double value)
    {
        var t = Math.Clamp((value - from) / (to - from), 0, 1);
        return t * t * (3 - 2 * t);
    }
}
