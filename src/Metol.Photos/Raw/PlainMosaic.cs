using Metol.Engine;
using Metol.Photos.Files;
using Metol.Photos.Metadata;

namespace Metol.Photos.Raw;

/// <summary>A DNG's mosaic that is stored just as it is used: 16-bit values, row after row. Reading it is several times faster than unpacking it.</summary>
internal sealed record PlainMosaic(long Offset, long Length)
{
    private const int PieceBytes = 4 << 20;

    /// <summary>Null if anything has to be done to the values, or if the black level is to be measured on masked sites.</summary>
    public static PlainMosaic? Find(ByteSource file, TiffDirectory image, (int Width, int Height) size)
    {
        if (!file.Start.StartsWith("II"u8) || !BitConverter.IsLittleEndian || image[Tag.LinearizationTable] is not null || image[Tag.MaskedAreas] is not null
            || (image.Number(Tag.Compression), image.Number(Tag.BitsPerSample), image.Number(Tag.SamplesPerPixel) ?? 1, image.Number(Tag.SampleFormat) ?? 1) != (1, 16, 1, 1)
            || (image.Number(Tag.ImageWidth), image.Number(Tag.ImageLength)) != size
            || image[Tag.StripOffsets]?.Numbers is not [var first, ..] starts)
        {
            return null;
        }

        var stripBytes = 2 * size.Width * (image.Number(Tag.RowsPerStrip) ?? size.Height);
        for (var strip = 0; strip < starts.Length; strip++)
        {
            if (starts[strip] != first + strip * stripBytes)
            {
                return null;
            }
        }

        return new((long)first, 2L * size.Width * size.Height);
    }

    public unsafe NativeBuffer Read(ByteSource file, CancellationToken cancellation)
    {
        var samples = new NativeBuffer(Length);
        try
        {
            Workers.Run((int)((Length + PieceBytes - 1) / PieceBytes), 0, (index, _) =>
            {
                var start = (long)index * PieceBytes;
                var piece = new Span<byte>(samples.Bytes + start, (int)Math.Min(PieceBytes, Length - start));
                if (file.Fill(Offset + start, piece) < piece.Length)
                {
                    throw new InvalidDataException("it ends before its pixels do");
                }
            }, cancellation);
            return samples;
        }
        catch
        {
            samples.Dispose();
            throw;
        }
    }
}
