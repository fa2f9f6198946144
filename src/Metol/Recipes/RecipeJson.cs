using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Metol.Recipes;

/// <summary>Recipes as JSON, for scripts, the editor and the work queue.</summary>
internal static class RecipeJson
{
    /// <summary>Nested as in a TOML file.</summary>
    public static JsonObject ToJson(this Preset preset)
    {
        var root = new JsonObject { ["format"] = Settings.Format };
        foreach (var (setting, value) in preset.Values)
        {
            var table = setting.Section.Split('.', StringSplitOptions.RemoveEmptyEntries).Aggregate(root, (parent, name) => (JsonObject)(parent[name] ??= new JsonObject()));
            table[setting.Name] = Node(setting.ToPlain(value));
        }

        return root;
    }

    public static JsonNode? Node(object? plain) => plain switch
    {
        null => null,
        float number => number,
        int number => number,
        bool on => on,
        string text => text,
        _ => new JsonArray([.. ((IEnumerable)plain).Cast<object?>().Select(Node)]),
    };

    /// <summary>Letters of all scripts stay readable; control characters and quotes are escaped.</summary>
    public static string ToText(this JsonNode node, bool indented = false)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, Indented = indented, NewLine = "\n" }))
        {
            node.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
