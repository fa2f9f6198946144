using Metol.Adjustments;

namespace Metol;

/// <summary>The order of the adjustments. It is part of the recipe format: changing it changes the look of saved recipes.</summary>
internal static class Pipeline
{
    public static void Build(Plan plan)
    {
        plan.Pixels = plan.Geometry.Finish(plan.Pixels);

        WhiteBalance.AddTo(plan);
        Exposure.AddTo(plan);
        Tone.AddTo(plan);
        Vibrance.AddTo(plan);
        Saturation.AddTo(plan);
        ToneMapping.AddTo(plan);
        Match.AddTo(plan);
        Output.AddTo(plan);
    }

    /// <summary>A recipe without the match and the steps that follow it.</summary>
    public static Recipe BeforeMatch(Recipe recipe) => recipe with { Match = new() };
}
