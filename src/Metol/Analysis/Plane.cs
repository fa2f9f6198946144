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

    /// <summary>The least value in a square window.</summary>
    public Plane Minimum(int radius)
    {
        var (from, across) = (Values, new float[Values.Length]);
        var result = new Plane(width, height);
        for (var i = 0; i < from.Length; i++)
        {
            across[i] = Least(from, i, 1, Math.Min(radius, i % width), Math.Min(radius, width - 1 - i % width));
        }

        for (var i = 0; i < from.Length; i++)
        {
            result.Values[i] = Least(across, i, width, Math.Min(radius, i / width), Math.Min(radius, height - 1 - i / width));
        }

        return result;

        static float Least(float[] values, int centre, int step, int before, int after)
        {
            var least = float.MaxValue;
            for (var i = centre - before * step; i <= centre + after * step; i += step)
            {
                least = values[i] < least ? values[i] : least;
            }

            return least;
        }
    }

    /// <summary>
    /// The smoothed coefficients of the guided filter (He, Sun and Tang 2010) with this plane as guide: the filtered
    /// <paramref name="input"/> is slope × guide + offset, at any resolution of the guide.
    /// </summary>
    public (Plane Slope, Plane Offset) Guide(Plane input, int radius, float epsilon)
    {
        var (mean, variance) = Moments(radius);
        var (inputMean, products) = (input.Mean(radius).Values, Map(i => Values[i] * input.Values[i]).Mean(radius).Values);
        var slope = Map(i => (products[i] - mean[i] * inputMean[i]) / (variance[i] + epsilon));
        return (slope.Mean(radius), Map(i => inputMean[i] - slope.Values[i] * mean[i]).Mean(radius));
    }

    /// <summary>
    /// The same for smoothing this plane by itself, with one change. A window's share of smoothing, epsilon / (variance + epsilon),
    /// is cubed: a window that only touches a strong edge then smooths next to nothing, where the plain filter draws a halo.
    /// Windows within <paramref name="guard"/> of such a one do the same, since a proxy blurs the edge itself.
    /// </summary>
    public (Plane Slope, Plane Offset) Smooth(int radius, float epsilon, int guard)
    {
        var (mean, variance) = Moments(radius);
        var share = Map(i => epsilon / (variance[i] + epsilon) is var plain ? plain * plain * plain : 0);
        share = guard > 0 ? share.Minimum(guard) : share;
        var smoothing = share.Mean(radius);
        return (Map(i => 1 - smoothing.Values[i]), Map(i => share.Values[i] * mean[i]).Mean(radius));
    }

    private (float[] Mean, float[] Variance) Moments(int radius)
    {
        var (mean, squares) = (Mean(radius).Values, Map(i => Values[i] * Values[i]).Mean(radius).Values);
        return (mean, Map(i => Math.Max(squares[i] - mean[i] * mean[i], 0)).Values);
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
