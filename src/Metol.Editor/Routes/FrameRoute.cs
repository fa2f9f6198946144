using System.Collections.Concurrent;
using System.Diagnostics;
using Metol.Editor.Previews;

namespace Metol.Editor.Routes;

/// <summary>
/// Renders previews; the browser cancels one by hanging up. They are plain responses because Chromium takes half as long again
/// to receive the same pixels over a WebSocket.
/// </summary>
internal sealed class FrameRoute(Workspace workspace, SidecarStore sidecars, PhotoCache photos)
{
    /// <summary>Reading ahead waits for a pause, so that it does not slow a drag.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150);

    private readonly ConcurrentBag<Packet> idle = [];
    private volatile FrameRequest? latest;
    private string? readAhead;

    public async Task Render(Call call)
    {
        var request = latest = await call.Read<FrameRequest>();
        var packet = idle.TryTake(out var used) ? used : new();
        await call.Reply(Render(request, packet, call.Cancellation), "application/octet-stream");
        idle.Add(packet);
        if (request.Next is { } next && next != readAhead)
        {
            _ = ReadAhead(request, next);
        }
    }

    private ReadOnlyMemory<byte> Render(FrameRequest request, Packet packet, CancellationToken cancellation)
    {
        var (clock, recipe) = (Stopwatch.StartNew(), workspace.ReadRecipe(request.Values));
        packet.Clear();
        return photos.Use(workspace.PhotoPath(request.Path), open => open.Render(recipe, request.Options(open.Photo, recipe), (plan, cached, name) => packet.Close(new
        {
            plan.Region.X,
            plan.Region.Y,
            plan.Region.Width,
            plan.Region.Height,
            FullWidth = plan.Geometry.Width,
            FullHeight = plan.Geometry.Height,
            Shader = request.Held is { } held ? ShaderFrame.Of(plan, cached, name, held, packet) : null,
            Pixels = request.Held is not null ? 0 : packet.Add(cached.Width * cached.Height * 4, block => plan.Run(new(4, 8), band => band.Bytes.CopyTo(block.Span[(band.Top * band.RowBytes)..]), cached)),
            Milliseconds = clock.Elapsed.TotalMilliseconds,
        }), cancellation));
    }

    /// <summary>A photo that cannot be read is reported when it is chosen, so nobody looks at this task's errors.</summary>
    private async Task ReadAhead(FrameRequest request, string next)
    {
        await Task.Delay(Pause);
        if (ReferenceEquals(latest, request))
        {
            var path = workspace.PhotoPath(readAhead = next);
            var recipe = sidecars.Read(path).Recipe with { Auto = false };
            photos.Use(path, open => open.Render(recipe, (request with { Centre = null, Shrink = 1 }).Options(open.Photo, recipe), (plan, _, _) => plan.Facts.ToneBase, default));
        }
    }
}
