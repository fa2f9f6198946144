using Metol.Recipes;

namespace Metol.Photos.Batches;

/// <summary>Where a photo's recipe comes from. Later layers win: defaults, the sidecar, then presets and flags.</summary>
/// <param name="Overrides">The presets and flags, merged.</param>
/// <param name="UseSidecar">Whether the photo's sidecar counts.</param>
internal sealed record RecipeLayers(Preset Overrides, bool UseSidecar = true)
{
    public Recipe Resolve(Photo photo)
    {
        var saved = UseSidecar ? Sidecar.Read(photo.Path) : Preset.Empty;
        foreach (var warning in saved.Warnings)
        {
            photo.Decoder.Warnings.Add(warning);
        }

        return new Recipe().With(saved).With(Overrides);
    }
}
