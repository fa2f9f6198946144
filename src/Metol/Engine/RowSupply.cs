namespace Metol.Engine;

/// <summary>Where a <see cref="RasterSource"/> finds its rows.</summary>
internal abstract unsafe class RowSupply : IDisposable
{
    public abstract byte* Row(int y);

    /// <summary>Says that some rows of a render are finished.</summary>
    public virtual void Release(int top, int count)
    {
    }

    public abstract void Dispose();
}

/// <summary>A whole picture in memory.</summary>
internal sealed unsafe class StoredRows(NativeBuffer pixels, long rowBytes) : RowSupply
{
    public override byte* Row(int y) => pixels.Bytes + y * rowBytes;

    public override void Dispose() => pixels.Dispose();
}

/// <summary>
/// Rows that are decoded when a band asks for them and dropped when it is finished, so that decoding overlaps rendering and
/// a few bands are all that is in memory. They serve one render, which <see cref="Plan.KeepsPlaces"/>.
/// </summary>
/// <param name="width">The picture's width.</param>
/// <param name="height">Its height.</param>
/// <param name="layout">How its pixels are stored.</param>
/// <param name="decode">Fills a buffer with some rows. It is called from the top down, by one thread at a time.</param>
internal sealed unsafe class StreamedRows(int width, int height, PixelLayout layout, Action<PixelRect, NativeBuffer> decode) : RowSupply
{
    private const int MostBytesAhead = 6 << 20;

    private readonly int bandHeight = Renderer.BandHeight(width, height, isDirect: true);
    private readonly NativeBuffer?[] bands = new NativeBuffer?[height / 16 + 1];
    private readonly int[] released = new int[height / 16 + 1];
    private readonly List<NativeBuffer> spare = [];
    private int decoded;
    private Exception? failure;

    public override byte* Row(int y) => (Volatile.Read(ref bands[y / bandHeight]) ?? DecodeUpTo(y / bandHeight) ?? throw failure ?? new InvalidOperationException("Streamed rows are read once.")).Bytes
        + (long)(y % bandHeight) * width * layout.BytesPerPixel;

    /// <summary>Decodes the first bands, for a core that would otherwise wait for the plan.</summary>
    public void ReadAhead()
    {
        for (var band = 0; band * bandHeight < height && (long)band * bandHeight * width * layout.BytesPerPixel < MostBytesAhead; band++)
        {
            DecodeUpTo(band);
        }
    }

    public override void Release(int top, int count)
    {
        lock (spare)
        {
            for (var y = top; y < top + count; y++)
            {
                if (y / bandHeight is var band && ++released[band] == bandHeight)
                {
                    spare.Add(bands[band]!);
                    bands[band] = null;
                }
            }
        }
    }

    public override void Dispose()
    {
        spare.ForEach(buffer => buffer.Dispose());
        Array.ForEach(bands, buffer => buffer?.Dispose());
    }

    /// <summary>A decoder that has failed is not asked again: it might go on with wrong rows.</summary>
    private NativeBuffer? DecodeUpTo(int band)
    {
        lock (bands)
        {
            for (; decoded <= band && failure is null; decoded++)
            {
                var buffer = Borrow();
                try
                {
                    decode(new(0, decoded * bandHeight, width, Math.Min(bandHeight, height - decoded * bandHeight)), buffer);
                    Volatile.Write(ref bands[decoded], buffer);
                }
                catch (InvalidDataException error)
                {
                    failure = error;
                    buffer.Dispose();
                }
            }

            return bands[band];
        }
    }

    private NativeBuffer Borrow()
    {
        lock (spare)
        {
            if (spare is not [.., var last])
            {
                return new((long)bandHeight * width * layout.BytesPerPixel);
            }

            spare.RemoveAt(spare.Count - 1);
            return last;
        }
    }
}
