using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace Metol.Editor.Previews;

/// <summary>Answers one tab's requests for frames. A request cancels the one before it, which then gets no answer.</summary>
internal sealed class FrameSocket(WebSocket socket, Workspace workspace, PhotoCache photos, CancellationToken closed)
{
    private const int LargestRequest = 1 << 18;

    /// <summary>Reading ahead waits for a pause, so that it does not slow a drag.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150);

    private readonly Packet packet = new();
    private string? readAhead;

    public static async Task Serve(Call call, Workspace workspace, PhotoCache photos)
    {
        using var socket = call.Context.WebSockets.IsWebSocketRequest ? await call.Context.WebSockets.AcceptWebSocketAsync() : throw new MetolException("frames are sent over a WebSocket");
        var (owner, buffer, work) = (new FrameSocket(socket, workspace, photos, call.Cancellation), new byte[LargestRequest], Task.CompletedTask);
        var current = new CancellationTokenSource();
        try
        {
            while (await owner.Receive(buffer) is { } request)
            {
                await current.CancelAsync();
                await work;
                current = new();
                var stale = current.Token;
                work = Task.Run(() => owner.Answer(request, stale));
            }
        }
        catch (WebSocketException)
        {
            // The tab is gone.
        }
        finally
        {
            await current.CancelAsync();
        }
    }

    private async Task<FrameRequest?> Receive(byte[] buffer)
    {
        for (var length = 0; length < buffer.Length;)
        {
            var part = await socket.ReceiveAsync(buffer.AsMemory(length), closed);
            length += part.Count;
            if (part.EndOfMessage)
            {
                return part.MessageType == WebSocketMessageType.Close ? null : JsonSerializer.Deserialize<FrameRequest>(buffer.AsSpan(0, length), Call.Json);
            }
        }

        return null;
    }

    private async Task Answer(FrameRequest request, CancellationToken stale)
    {
        try
        {
            await socket.SendAsync(Render(request, stale), WebSocketMessageType.Binary, endOfMessage: true, closed);
            if (request.Next is { } next && next != readAhead)
            {
                await Task.Delay(Pause, stale);
                readAhead = next;
                _ = Task.Run(() => ReadAhead(request with { Path = next, Centre = null, Shrink = 1 }), closed);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or WebSocketException)
        {
            // Nobody waits for this frame any more.
        }
    }

    private ReadOnlyMemory<byte> Render(FrameRequest request, CancellationToken stale)
    {
        var clock = Stopwatch.StartNew();
        packet.Clear();
        try
        {
            var recipe = workspace.ReadRecipe(request.Values);
            return photos.Use(workspace.PhotoPath(request.Path), open => open.Render(recipe, request.Options(open.Photo, recipe), (plan, cached, name) => packet.Close(new
            {
                request.Id,
                plan.Region.X,
                plan.Region.Y,
                plan.Region.Width,
                plan.Region.Height,
                FullWidth = plan.Geometry.Width,
                FullHeight = plan.Geometry.Height,
                Shader = request.Held is { } held ? ShaderFrame.Of(plan, cached, name, held, packet) : null,
                Pixels = request.Held is not null ? 0 : packet.Add(cached.Width * cached.Height * 4, block => plan.Run(new(4, 8), band => band.Bytes.CopyTo(block.Span[(band.Top * band.RowBytes)..]), cached)),
                Milliseconds = clock.Elapsed.TotalMilliseconds,
            }), stale));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            packet.Clear();
            return packet.Close(new { request.Id, Error = error.Message });
        }
    }

    /// <summary>A photo that cannot be read is reported when it is chosen, so errors are of no interest here.</summary>
    private void ReadAhead(FrameRequest request)
    {
        var path = workspace.PhotoPath(request.Path);
        var recipe = new SidecarStore(workspace, photos).Read(path).Recipe with { Auto = false };
        photos.Use(path, open => open.Render(recipe, request.Options(open.Photo, recipe), (plan, _, _) => plan.Facts.ToneBase, closed));
    }
}
