namespace Metol.Tests.Support;

/// <summary>Unlike <see cref="Progress{T}"/>, it reports on the working thread.</summary>
internal sealed class Reporter(Action<double> report) : IProgress<double>
{
    public void Report(double value) => report(value);
}
