using Metol.Photos.Files;

namespace Metol.Photos.Batches;

/// <summary>Everything needed to turn one photo into one file.</summary>
internal sealed record DevelopJob(string Input, string Output, RecipeLayers Layers, ExportOptions Export, OpenOptions Open)
{
    public JobResult Run(CancellationToken cancellation) => JobResult.Of(Input, Output, () =>
    {
        using var photo = Photo.Open(Input, Open);
        var (saved, changes) = Layers.Resolve(photo, cancellation);
        var recipe = new Recipe().With(saved).With(changes);
        try
        {
            photo.Export(recipe, Output, Export, cancellation);
            return new(Input, Output, JobStatus.Ok) { Warnings = photo.Warnings };
        }
        catch (PhotoException error) when (error.InnerException is OutputExistsException)
        {
            return new(Input, Output, JobStatus.Skipped) { Warnings = [error.Message] };
        }
    });
}
