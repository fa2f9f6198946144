namespace Metol.Demosaic;

/// <summary>Sensor values, one for each site: a whole mosaic, or one channel of a file that has none.</summary>
/// <param name="Samples">The top left value.</param>
/// <param name="Pitch">Values from one row to the next.</param>
/// <param name="Width">Sites in a row.</param>
/// <param name="Height">Rows.</param>
/// <param name="Colors">The colour of each site.</param>
/// <param name="Black">The value that each site reads in the dark.</param>
internal sealed record SensorPlane(nint Samples, int Pitch, int Width, int Height, Pattern<int> Colors, Pattern<float> Black)
{
    public unsafe ushort* Row(int y) => (ushort*)Samples + (long)y * Pitch;
}
