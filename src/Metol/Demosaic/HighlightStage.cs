using System.Numerics;
using Metol.Color;
using Metol.Engine;
using Metol.Engine.Lanes;
using Metol.Engine.Stages;

namespace Metol.Demosaic;

/// <summary>Rebuilds clipped channels. Most rows have none, and are passed over.</summary>
/// <param name="input">White-balanced sensor colours.</param>
/// <param name="clip">The level at which each channel clips.</param>
/// <param name="colors">The colour of nearby bright light, which is only worked out if something clipped.</param>
internal readonly unsafe struct HighlightStage(Stage input, Triple clip, Func<Guide> colors) : IStage
{
    private const float Onset = 0.94f, Clipped = 0.985f;

    private readonly Vector3 inverseClip = (Triple.One / clip).ToVector();
    private readonly Lazy<Step> step = new(() => new Step<Reconstruction>(new((Triple.One / clip).ToVector(), colors())));

    [MethodImpl(Loop)]
    public void Render<T>(Tile target, Scratch scratch) where T : struct, IVectorLanes<T>
    {
        input.Render<T>(target, scratch);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            float* r = target.Row(0, y), g = target.Row(1, y), b = target.Row(2, y);
            T most = 0;
            for (var i = 0; i < target.Width; i += T.Count)
            {
                var fullness = T.Max(T.Max(T.Load(r + i) * inverseClip.X, T.Load(g + i) * inverseClip.Y), T.Load(b + i) * inverseClip.Z);
                most = T.Max(T.IfLess(T.Ramp, target.Width - i, fullness, 0), most);
            }

            if (T.AnyLess(Onset, most))
            {
                step.Value.Run(LaneWidths.Of<T>(), new() { R = r, G = g, B = b, Level = r, X = target.Area.X, Y = y, Width = target.Width });
            }
        }
    }

    /// <summary>Below <see cref="Onset"/> this changes nothing, to the bit, so skipping rows leaves no seams.</summary>
    private readonly struct Reconstruction(Vector3 inverseClip, Guide colors) : IPixelKernel
    {
        private readonly Guide colors = colors;

        [MethodImpl(Inline)]
        public Rgb<T> Apply<T>(Rgb<T> pixel, in Site<T> site) where T : struct, ILanes<T>
        {
            colors.Sample(site, out var red, out var blue);
            var fullness = new Rgb<T>(pixel.R * inverseClip.X, pixel.G * inverseClip.Y, pixel.B * inverseClip.Z);
            var intact = new Rgb<T>(T.Smoothstep(Clipped, Onset, fullness.R), T.Smoothstep(Clipped, Onset, fullness.G), T.Smoothstep(Clipped, Onset, fullness.B));

            // The green that the intact channels imply, if this pixel has the colour of its surroundings.
            var green = T.MulAdd(intact.R, pixel.R, T.MulAdd(intact.G, pixel.G, intact.B * pixel.B)) / T.MulAdd(intact.R, red, T.MulAdd(intact.B, blue, intact.G + 1e-3f));
            var most = pixel.Max * 2;
            var r = Raise(pixel.R, intact.R, green * red, T.Min(pixel.G, pixel.B), most);
            var b = Raise(pixel.B, intact.B, green * blue, T.Min(pixel.G, pixel.R), most);
            var rebuilt = new Rgb<T>(r, Raise(pixel.G, intact.G, green, T.Min(r, b), most), b);

            // As the last channel runs out nothing is known about the colour any more.
            var white = rebuilt.Max;
            return rebuilt.Toward(new(white, white, white), T.Smoothstep(0.65f, 0.96f, fullness.Min) * T.Smoothstep(Onset, Clipped, fullness.Max));
        }

        /// <summary>A channel that clipped was at least as bright as the dimmer of the others, or blown areas would turn magenta.</summary>
        [MethodImpl(Inline)]
        private static T Raise<T>(T value, T intact, T estimate, T least, T most) where T : struct, ILanes<T> =>
            T.MulAdd(T.Max(T.Min(T.Max(estimate, least), most) - value, 0), T.IfLess(intact, 0.99999f, 1 - intact, 0), value);
    }
}
