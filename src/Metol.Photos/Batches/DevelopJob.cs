using Metol.Photos.Files;

namespace Metol.Photos.Batches;

/// <summary>Everything needed to turn one photo into one file.</summary>
/// <param name="Input">The photo.</param>
/// <param name="Output">The file to write; or null to only read the photo's date and camera, which names are made of.</param>
/// <param name="Layers">Gives its recipe.</param>
/// <param name="Export">Resolved options.</param>
/// <param name="Open">Limits.</param>
internal sealed record DevelopJob(string Input, string? Output, RecipeLayers Layers, ExportOptions Export, OpenOptions Open)
{
    /// <summary>What a photo needs besides its pixels: tiles, bands and compressed data on their way out.</summary>
    private const long Overhead = 48 << 20;

    /// <summary>Skips an output that is up to date, and replaces one of Metol's that is not.</summary>
    public bool Resume { get; init; }

    /// <summary>Set when an earlier try may have got as far as writing the output, which then counts as done.</summary>
    public bool IsRetry { get; init; }

    public JobResult Run(MemoryBudget budget, CancellationToken cancellation) => JobResult.Of(Input, Output, () =>
    {
        using var photo = Photo.Open(Input, Open);
        if (Output is null)
        {
            return new(Input, null, JobStatus.Ok) { Camera = photo.Info.Camera, Taken = photo.Info.Taken };
        }

        var existing = Resume || IsRetry ? OutputStamp.Read(Output) : null;
        if (existing is null && !Export.Overwrite && File.Exists(Output))
        {
            return Kept();
        }

        var written = Export.LongEdge is { } edge ? Math.Min((long)edge * edge, (long)photo.Width * photo.Height) : (long)photo.Width * photo.Height;
        using var share = budget.Take(Overhead + (long)photo.Width * photo.Height * photo.Decoder.BytesPerPixel + (Export.Format is PhotoFormat.Webp or PhotoFormat.Avif ? 40 * written : 0), cancellation);
        try
        {
            var (saved, changes) = Layers.Resolve(photo, cancellation);
            var recipe = new Recipe().With(saved).With(changes);
            if (existing is not null && existing.AsSpan().SequenceEqual(photo.StampFor(recipe, Export)))
            {
                return new(Input, Output, IsRetry ? JobStatus.Ok : JobStatus.Skipped);
            }

            photo.Export(recipe, Output, Export with { Overwrite = Export.Overwrite || (Resume && existing is not null) }, cancellation);
            return new(Input, Output, JobStatus.Ok) { Warnings = photo.Warnings };
        }
        catch (PhotoException error) when (error.InnerException is OutputExistsException)
        {
            return Kept();
        }
        finally
        {
            // The memory must be free before the next photo is let in.
            photo.Dispose();
        }
    });

    private JobResult Kept() => new(Input, Output, JobStatus.Skipped) { Warnings = [$"{Output}: already exists, and is kept; use --overwrite to replace it"] };
}
