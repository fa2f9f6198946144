using Metol.Adjustments;
using Metol.Color;
using Metol.Engine;
using Metol.Engine.Lanes;
using Metol.Engine.Stages;

namespace Metol.Analysis;

/// <summary>A small copy of a picture, for statistics.</summary>
internal sealed class Proxy
{
    public unsafe Proxy(Frame frame)
    {
        var planes = new Plane[frame.Pixels.Planes];
        for (var plane = 0; plane < planes.Length; plane++)
        {
            planes[plane] = new(frame.Width, frame.Height);
            for (var row = 0; row < frame.Height; row++)
            {
                new Span<float>(frame.Pixels.Row(plane, frame.Pixels.Area.Y + row), frame.Width).CopyTo(planes[plane].Values.AsSpan(row * frame.Width));
            }
        }

        (R, G, B, Alpha) = (planes[0], planes[1], planes[2], planes.Length > 3 ? planes[3] : null);
    }

    public Plane R { get; }

    public Plane G { get; }

    public Plane B { get; }

    public Plane? Alpha { get; }

    public int Count => R.Values.Length;

    public Triple this[int index] => new(R.Values[index], G.Values[index], B.Values[index]);

    /// <summary>An upright part of a source in its own linear colours.</summary>
    public static Proxy Read(ImageSource source, RawSettings raw, CropSettings crop, int longEdge, CancellationToken cancellation)
    {
        var geometry = new Geometry(source, crop, new() { LongEdge = longEdge });
        using var frame = Frame.Render(geometry.Finish(geometry.Read(raw, sparse: true)), geometry.Bounds, source.Planes, RenderOptions.Default, cancellation);
        GC.KeepAlive(source);
        return new(frame);
    }

    /// <summary>These pixels after some kernels.</summary>
    public Proxy Through(Chain chain)
    {
        var stage = Stage.Of(new ChainStage(Stage.Of(new Reader(this)), chain.Close()));
        using var frame = Frame.Render(stage, new(0, 0, R.Width, R.Height), Alpha is null ? 3 : 4, RenderOptions.Default, default);
        return new(frame);
    }

    /// <summary>The radius of a window that spans this fraction of the short edge.</summary>
    public int Radius(double fraction) => Math.Max(1, (int)Math.Round(fraction * Math.Min(R.Width, R.Height) / 2));

    private readonly struct Reader(Proxy proxy) : IStage
    {
        public unsafe void Render<T>(Tile target, Scratch scratch) where T : struct, IVectorLanes<T>
        {
            for (var index = 0; index < target.Planes; index++)
            {
                var plane = index switch { 0 => proxy.R, 1 => proxy.G, 2 => proxy.B, _ => proxy.Alpha! };
                for (var y = target.Area.Y; y < target.Area.Bottom; y++)
                {
                    plane.Values.AsSpan(y * plane.Width + target.Area.X, target.Width).CopyTo(new(target.Row(index, y), target.Width));
                }
            }
        }
    }
}
