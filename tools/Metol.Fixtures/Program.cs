namespace Metol.Fixtures;

/// <summary>Draws the sample: <c>dotnet run --project tools/Metol.Fixtures -- samples/still-life.dng</c>.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        if (args is not [var path])
        {
            Console.Error.WriteLine("usage: Metol.Fixtures OUTPUT.dng");
            return 2;
        }

        new Dng(1200, 800, StillLife.Draw(1200, 800)) { Noise = 2e-5, Tags = { [Photos.Metadata.Tag.Model] = Photos.Metadata.TiffField.Of("Still Life") } }.Save(path);
        return 0;
    }
}
