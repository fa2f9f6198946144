using System.Buffers.Binary;
using System.Text;

namespace Metol.Photos.Metadata;

/// <summary>The text datasets of an IPTC application record.</summary>
internal sealed class IptcRecord
{
    public const int Title = 5, Keyword = 25, Creator = 80, Copyright = 116, Caption = 120;
    private const int Marker = 0x1C, ResourceId = 0x0404;

    /// <summary>Content location, city, sublocation, state and country.</summary>
    private static readonly int[] Places = [26, 27, 90, 92, 95, 100, 101];

    private readonly List<KeyValuePair<int, string>> datasets = [];

    /// <exception cref="InvalidDataException">It is cut short.</exception>
    public IptcRecord(ReadOnlySpan<byte> bytes)
    {
        for (bytes = bytes is [Marker, ..] ? bytes : FromResources(bytes); bytes is [Marker, _, _, _, _, ..];)
        {
            var length = BinaryPrimitives.ReadUInt16BigEndian(bytes[3..]);
            if (length >= 0x8000)
            {
                // Only previews are this long, and they come last.
                return;
            }

            if (5 + length > bytes.Length)
            {
                throw new InvalidDataException();
            }

            if (bytes[1] == 2 && bytes[2] is > 0 and < 200 and not 125)
            {
                datasets.Add(new(bytes[2], TiffField.DecodeText(bytes.Slice(5, length)).TrimEnd('\0')));
            }

            bytes = bytes[(5 + length)..];
        }
    }

    public bool IsEmpty => datasets.Count == 0;

    public string[] this[int number] => [.. datasets.Where(dataset => dataset.Key == number).Select(dataset => dataset.Value)];

    /// <summary>Wraps a record as the one Photoshop resource of a JPEG segment.</summary>
    public static byte[] ToResources(byte[] record) =>
        [.. "Photoshop 3.0\08BIM"u8, 4, 4, 0, 0, 0, 0, (byte)(record.Length >> 8), (byte)record.Length, .. record, .. new byte[record.Length & 1]];

    public void RemovePlaces() => datasets.RemoveAll(dataset => Places.Contains(dataset.Key));

    /// <summary>The record in UTF-8, which its first dataset declares.</summary>
    public byte[] ToBytes()
    {
        List<byte> bytes = [Marker, 1, 90, 0, 3, 0x1B, (byte)'%', (byte)'G', Marker, 2, 0, 0, 2, 0, 4];
        foreach (var (number, text) in datasets)
        {
            if (Encoding.UTF8.GetBytes(text) is { Length: < 0x8000 } value)
            {
                bytes.AddRange([Marker, 2, (byte)number, (byte)(value.Length >> 8), (byte)value.Length, .. value]);
            }
        }

        return [.. bytes];
    }

    private static ReadOnlySpan<byte> FromResources(ReadOnlySpan<byte> bytes)
    {
        for (bytes = bytes[Math.Max(bytes.IndexOf("8BIM"u8), 0)..]; bytes.Length >= 12 && bytes.StartsWith("8BIM"u8);)
        {
            var header = 6 + (bytes[6] + 2 & ~1) + 4;
            var length = header <= bytes.Length ? BinaryPrimitives.ReadUInt32BigEndian(bytes[(header - 4)..]) : uint.MaxValue;
            var isRecord = BinaryPrimitives.ReadUInt16BigEndian(bytes[4..]) == ResourceId;
            if (length > bytes.Length - header)
            {
                return isRecord ? throw new InvalidDataException() : [];
            }

            if (isRecord)
            {
                return bytes.Slice(header, (int)length);
            }

            bytes = bytes[Math.Min(header + ((int)length + 1 & ~1), bytes.Length)..];
        }

        return [];
    }
}
