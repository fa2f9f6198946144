namespace Metol.Analysis;

/// <summary>One channel of a proxy: small enough for plain loops.</summary>
internal sealed class Plane(int width, int height)
{
    public int Width => width;

    public int Height => height;

    public float[] Values { get; } = new float[width * height];

    public Plane Map(Func<int, float> valueAt)
    {
        var result = new Plane(width, height);
        for (var i = 0; i < Values.Length; i++)
        {
            result.Values[i] = valueAt(i);
        }

        return result;
    }

    /// <summary>The mean over a square window, which stops at the edges.</summary>
    public Plane Mean(int radius) => MeanDownTransposed(radius).MeanDownTransposed(radius);

    /// <summary>
    /// The smoothed coefficients of the guided filter (He, Sun and Tang 2010) with this plane as guide: the filtered
    /// <paramref name="input"/> is slope × guide + offset, at any resolution of the guide.
    /// </summary>
    public (Plane Slope, Plane Offset) Guide(Plane input, int radius, float epsilon)
    {
        var (mean, squares) = (Mean(radius).Values, Map(i => Values[i] * Values[i]).Mean(radius).Values);
        var (inputMean, products) = input == this ? (mean, squares) : (input.Mean(radius).Values, Map(i => Values[i] * input.Values[i]).Mean(radius).Values);
        var slope = Map(i => (products[i] - mean[i] * inputMean[i]) / (Math.Max(squares[i] - mean[i] * mean[i], 0) + epsilon));
        return (slope.Mean(radius), Map(i => inputMean[i] - slope.Values[i] * mean[i]).Mean(radius));
    }

    [MethodImpl(Loop)]
    private Plane MeanDownTransposed(int radius)
    {
        var result = new Plane(height, width);
        var (sums, from, to) = (new double[width], Values, result.Values);
        for (var y = -radius; y < height; y++)
        {
            int entering = y + radius, leaving = y - radius - 1;
            var scale = 1.0 / (Math.Min(entering, height - 1) - Math.Max(leaving, -1));
            for (var x = 0; x < sums.Length; x++)
            {
                sums[x] += (entering < height ? from[entering * sums.Length + x] : 0.0) - (leaving >= 0 ? from[leaving * sums.Length + x] : 0.0);
                if (y >= 0)
                {
                    to[x * height + y] = (float)(sums[x] * scale);
                }
            }
        }

        return result;
    }
}
