using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;

namespace Metol.Editor.Previews;

/// <summary>One answer: blocks of pixels or floats, then JSON that says where they are, then the JSON's length. The memory is kept for the next.</summary>
internal sealed class Packet
{
    private readonly ArrayBufferWriter<byte> bytes = new();

    public void Clear() => bytes.ResetWrittenCount();

    /// <summary>Adds a block, aligned for any typed array, and returns its offset.</summary>
    public int Add(int length, Action<Memory<byte>> fill)
    {
        var (offset, padded) = (bytes.WrittenCount, (length + 7) & ~7);
        fill(bytes.GetMemory(padded + (1 << 16))[..length]);
        bytes.Advance(padded);
        return offset;
    }

    public ReadOnlyMemory<byte> Close(object description)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(description, Call.Json);
        bytes.Write(json);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.GetSpan(4), json.Length);
        bytes.Advance(4);
        return bytes.WrittenMemory;
    }
}
