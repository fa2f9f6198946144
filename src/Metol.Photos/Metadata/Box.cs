using System.Buffers.Binary;
using System.Text;
using Metol.Photos.Files;

namespace Metol.Photos.Metadata;

/// <summary>A box of an ISO base media file (HEIC, AVIF, CR3): its type and the range of its content.</summary>
internal sealed record Box(ByteSource File, string Type, long Start, long End)
{
    public static Box Root(ByteSource file) => new(file, "", 0, file.Length);

    public byte[] Content => File.ReadUpTo(Start, (int)Math.Min(End - Start, 16 << 20));

    /// <summary>The boxes inside, which begin after <paramref name="skip"/> bytes of the box's own.</summary>
    public IEnumerable<Box> Children(int skip = 0)
    {
        for (var (at, count) = (Start + skip, 0); at + 8 <= End && count < 4096; count++)
        {
            var header = File.ReadUpTo(at, 16);
            var (size, headerSize) = ((long)BinaryPrimitives.ReadUInt32BigEndian(header), 8);
            if (size == 1 && header.Length == 16)
            {
                (size, headerSize) = (BinaryPrimitives.ReadInt64BigEndian(header.AsSpan(8)), 16);
            }

            size = size == 0 ? End - at : Math.Min(size, End - at);
            if (size < headerSize)
            {
                yield break;
            }

            yield return new(File, Encoding.Latin1.GetString(header, 4, 4), at + headerSize, at + size);
            at += size;
        }
    }

    public Box? Child(string type, int skip = 0) => Children(skip).FirstOrDefault(box => box.Type == type);
}
