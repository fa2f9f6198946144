using System.Text;
using System.Text.Json.Nodes;
using Metol.Photos.Files;
using Metol.Recipes;

namespace Metol.Editor.Routes;

/// <summary>The built-in presets and the user's.</summary>
internal sealed class PresetRoutes(Workspace workspace)
{
    public Task List(Call call) => call.Reply(
        PresetLibrary.FilesIn(workspace.PresetFolder).Select(file => Describe(Path.GetFileNameWithoutExtension(file), isOwn: true, () => new PresetReader(workspace.MayRead).LoadAny(file)))
            .Concat(PresetLibrary.BuiltInNames.Select(name => Describe(name, isOwn: false, () => PresetReader.BuiltIn(name)!))).ToList());

    public async Task Save(Call call)
    {
        var (name, values) = await call.Read<NewPreset>();
        Store(name, workspace.ReadValues(values));
        await call.Reply(Array.Empty<string>());
    }

    /// <summary>The body is the file, as it was saved. The reply says how well it was understood.</summary>
    public async Task Import(Call call)
    {
        using var body = new MemoryStream();
        await call.Context.Request.Body.CopyToAsync(body, call.Cancellation);
        var name = call["name"];
        var preset = new PresetReader(workspace.MayRead).ReadAny(TextFile.Decode(body.ToArray(), name), name, workspace.PresetFolder);
        Store(Path.GetFileNameWithoutExtension(name), preset);
        await call.Reply(preset.Warnings);
    }

    private void Store(string name, Preset preset)
    {
        var path = Path.Combine(workspace.PresetFolder, Path.GetFileName(PresetLibrary.UserPathFor(name)));
        if (Path.Exists(path))
        {
            throw new MetolException($"There is a preset called {Path.GetFileNameWithoutExtension(path)} already; choose another name.");
        }

        AtomicFile.Write(path, overwrite: false, stream => stream.Write(Encoding.UTF8.GetBytes(preset.ToToml(workspace.PresetFolder))));
    }

    private Listed Describe(string name, bool isOwn, Func<Preset> read)
    {
        try
        {
            var preset = read();
            return new(name, isOwn, workspace.WriteValues(preset.Where(setting => setting.Section != "metadata")), Settings.Neutral.With(preset).Metadata.Description, null);
        }
        catch (MetolException error)
        {
            return new(name, isOwn, [], null, error.Message);
        }
    }

    private sealed record NewPreset(string Name, JsonObject Values);

    private sealed record Listed(string Name, bool IsOwn, JsonObject Values, string? Description, string? Problem);
}
