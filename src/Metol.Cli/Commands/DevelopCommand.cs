using System.CommandLine;
using Metol.Photos;
using Metol.Photos.Batches;
using Metol.Photos.Files;

namespace Metol.Cli.Commands;

internal sealed class DevelopCommand : Verb
{
    private readonly InputFlags inputs;
    private readonly Option<string> output;
    private readonly RecipeFlags recipe;
    private readonly OutputFlags export;

    public DevelopCommand()
        : base("develop", "Renders photos to finished pictures.", "metol develop IMG_0042.CR3 -o IMG_0042.jpg --exposure 0.3 --shadows 40", "metol develop shoot --recursive -o web --size 2048")
    {
        output = Text("--output", "FILE|FOLDER", "Where to write. Several photos need a folder.", "-o");
        (inputs, recipe, export) = (new(this, "INPUT"), new(this), new(this));
    }

    public override int Run(Invocation call)
    {
        var (layers, options, limits, report) = (recipe.Read(call), export.Read(call), inputs.Limits(call), inputs.Report(call));
        var target = call[output] is { Length: > 0 } given ? given : throw new MetolException("say where to write, with -o FILE or -o FOLDER");
        var isFolder = Directory.Exists(target) || Path.EndsInDirectorySeparator(target) || (!File.Exists(target) && (!Path.HasExtension(target) || (!inputs.IsOneFile(call) && FormatNames.FromPath(target) is null)));
        options = options.Resolved(isFolder ? null : target);
        var files = inputs.Read(call, isFolder ? target : null);
        var plan = isFolder ? OutputPlanner.IntoFolder(files, target, options.Format!.Value.Extension(), index => Path.GetFileNameWithoutExtension(files[index].Path))
            : files is not [var only] ? throw new MetolException($"{files.Count} photos cannot all be written to {target}; give a folder")
            : FileIdentity.AreSame(only.Path, target) ? throw new MetolException($"{target}: this is the original, which Metol never writes to; choose another output")
            : [new(only.Path, target, only.Problem is null ? null : $"{only.Path}: {only.Problem}")];
        foreach (var (input, path, problem) in plan)
        {
            report.Add(problem is not null ? JobResult.Failure(input, path, problem) : new DevelopJob(input, path!, layers, options, limits).Run(call.Cancellation));
        }

        return report.ExitCode;
    }
}
