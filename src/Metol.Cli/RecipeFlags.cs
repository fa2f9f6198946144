using System.CommandLine;
using Metol.Photos.Batches;
using Metol.Recipes;

namespace Metol.Cli;

/// <summary>The flags that change a recipe.</summary>
internal sealed class RecipeFlags
{
    private const string ShortForms = "tone.exposure tone.contrast tone.highlights tone.shadows tone.whites tone.blacks white_balance.temperature white_balance.tint color.vibrance color.saturation";

    private readonly List<(Option<string> Option, Setting Setting)> shortForms = [];
    private readonly Option<string[]> presets, assignments;
    private readonly Option<string> crop;
    private readonly Option<bool>? noSidecar;

    public RecipeFlags(Verb verb, bool canIgnoreSidecar = true)
    {
        presets = verb.Many("--preset", "NAME|FILE", "Applies a preset; repeatable, later ones win.");
        foreach (var setting in ShortForms.Split(' ').Select(Settings.Find))
        {
            shortForms.Add((verb.Text("--" + setting.Name, setting.Limits.Unit?.ToUpperInvariant() ?? "AMOUNT", $"{setting.Help} [{setting.Range}]"), setting));
        }

        crop = verb.Text("--crop", "X,Y,W,H", "Crops, in fractions of the upright photo.");
        assignments = verb.Many("--set", "SECTION.KEY=VALUE", "Sets any recipe key; repeatable.");
        noSidecar = canIgnoreSidecar ? verb.Switch("--no-sidecar", "Ignores the photos' sidecars.") : null;
    }

    public RecipeLayers Read(Invocation call)
    {
        var layer = call[presets].Aggregate(Preset.Empty, (earlier, name) => earlier.With(Preset.Load(name)));
        foreach (var (option, setting) in shortForms)
        {
            layer = call[option] is { } value ? layer.With(setting.Key, value) : layer;
        }

        if (call[crop] is { } rectangle)
        {
            layer = rectangle.Split(',') is [var x, var y, var width, var height]
                ? layer.With("crop.x", x).With("crop.y", y).With("crop.width", width).With("crop.height", height)
                : throw new RecipeException($"--crop takes four fractions with decimal points, such as 0.1,0.1,0.8,0.8, not '{rectangle}'");
        }

        foreach (var assignment in call[assignments])
        {
            layer = assignment.Split('=', 2) is [var key, var value]
                ? layer.With(key, value is ['"', .., '"'] or ['\'', .., '\''] ? value[1..^1] : value)
                : throw new RecipeException($"--set takes section.key=value, such as tone.exposure=0.5, not '{assignment}'");
        }

        foreach (var warning in layer.Warnings)
        {
            call.Terminal.Warn(warning);
        }

        return new(layer, UseSidecar: noSidecar is null || !call[noSidecar]);
    }
}
